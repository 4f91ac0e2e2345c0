import { spawnSync } from 'node:child_process';
import { chownSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LOOPBACK } from './ports.ts';
import { type PostgresHome, preparePostgresHome } from './postgres-home.ts';
import { runningProcess } from './processes.ts';
import { findProgram, homeOf, POSTGRES, requireProgram } from './programs.ts';
import { STAGE, type Supervisor } from './supervisor.ts';

const ROLE = 'tieout';
const DATABASE = 'tieout';
const SERVER_ENV = { PATH: process.env.PATH, LC_ALL: 'C' };

const SETTINGS = {
  listen_addresses: LOOPBACK,
  unix_socket_directories: '',
  fsync: 'on',
  max_connections: 500,
  shared_buffers: '256MB',
  // A batch of invoices writes about 4 MB of log, and three are in hand at once.
  wal_buffers: '16MB',
  work_mem: '16MB',
  max_wal_size: '2GB',
  random_page_cost: 1.1,
  // Compiling a query takes longer than running any of ours.
  jit: 'off',
  timezone: 'UTC',
  lc_messages: 'C',
};

/** The folder of a server that can open this data: its files are tied to one major version. */
function binariesFor(home: PostgresHome): string {
  requireProgram(POSTGRES);
  const versionFile = join(home.path, 'data/PG_VERSION');
  const wanted = existsSync(versionFile) ? readFileSync(versionFile, 'utf8').trim() : undefined;
  const folder = findProgram(POSTGRES)
    .map(homeOf)
    .find((candidate) => {
      const { stdout } = spawnSync(join(candidate, 'postgres'), ['-V'], {
        ...home.user,
        cwd: '/',
        encoding: 'utf8',
      });
      const major = stdout?.match(/\) (\d+)/)?.[1];
      return major && (!wanted || major === wanted);
    });
  if (folder) return folder;
  if (wanted)
    throw new Error(`${home.path} was made by PostgreSQL ${wanted}. Install that version to open it.`);
  throw new Error(
    'No installed PostgreSQL server runs as an ordinary user. Install one, or set DATABASE_URL.',
  );
}

/** Builds the cluster under another name first, so that an interrupted start leaves nothing half made. */
function createCluster(binaries: string, home: PostgresHome, password: string): void {
  const run = (program: string, args: string[], input = '') => {
    const { status, stderr, error } = spawnSync(join(binaries, program), args, {
      ...home.user,
      cwd: '/',
      env: SERVER_ENV,
      input,
      encoding: 'utf8',
      stdio: ['pipe', 'ignore', 'pipe', home.descriptor ?? 'ignore'],
    });
    if (status !== 0)
      throw new Error(`Cannot create the database in ${home.path}: ${stderr || error?.message}`);
  };
  const passwordFile = join(home.path, 'password');
  const draft = join(home.serverPath, 'draft');
  rmSync(join(home.path, 'draft'), { recursive: true, force: true });
  writeFileSync(passwordFile, password, { mode: 0o600 });
  if (home.user) chownSync(passwordFile, home.user.uid, home.user.gid);
  try {
    const locale = process.platform === 'linux' ? 'C.UTF-8' : 'en_US.UTF-8';
    const access = ['-U', ROLE, '-A', 'scram-sha-256', `--pwfile=${join(home.serverPath, 'password')}`];
    run('initdb', ['-D', draft, '-E', 'UTF8', `--locale=${locale}`, ...access]);
    run(
      'postgres',
      ['--single', '-D', draft, '-c', 'exit_on_error=on', 'postgres'],
      `CREATE DATABASE ${DATABASE}\n`,
    );
  } finally {
    rmSync(passwordFile);
  }
  renameSync(join(home.path, 'draft'), join(home.path, 'data'));
}

/** After a crash the pid file may name a server still shutting down, or a stranger that has its id now. */
async function clearStalePidFile(home: PostgresHome): Promise<void> {
  const file = join(home.path, 'data/postmaster.pid');
  for (let waited = 0; waited < 30_000 && existsSync(file); waited += 100) {
    const holder = runningProcess(Number.parseInt(readFileSync(file, 'utf8'), 10));
    if (!holder || (holder.name && holder.name !== 'postgres')) return rmSync(file, { force: true });
    await sleep(100);
  }
}

/** Starts PostgreSQL on the data folder, creating the database if it is new, and gives its URL. */
export async function startPostgres(supervisor: Supervisor): Promise<string> {
  const { dir } = supervisor;
  const home = preparePostgresHome(dir.path);
  const binaries = binariesFor(home);
  const password = dir.secret('postgres_password');
  if (existsSync(join(home.path, 'data'))) await clearStalePidFile(home);
  else createCluster(binaries, home, password);
  const port = await dir.port('postgres');
  const settings = Object.entries({ ...SETTINGS, port }).flatMap(([name, value]) => [
    '-c',
    `${name}=${value}`,
  ]);
  await supervisor.start({
    name: 'postgres',
    command: join(binaries, 'postgres'),
    args: ['-D', join(home.serverPath, 'data'), ...settings],
    env: SERVER_ENV,
    cwd: '/',
    user: home.user,
    descriptor: home.descriptor,
    readyLine: /ready to accept connections/,
    // On SIGTERM it would wait for every client to leave.
    stopSignal: 'SIGINT',
    stage: STAGE.server,
  });
  return ownDatabaseUrl(password, port);
}

export function ownDatabaseUrl(password: string, port: number): string {
  return `postgres://${ROLE}:${password}@${LOOPBACK}:${port}/${DATABASE}`;
}
