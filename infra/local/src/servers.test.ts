import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { eventually } from '../../../test/support/api.ts';
import { query, removeFolder, temporaryFolder } from '../../../test/support/servers.ts';
import { openDataDir, Supervisor, startServers } from './index.ts';
import { runningProcess } from './processes.ts';

// The temporary folder is closed to other users, which is the hard case when the tests run as root.
const parent = temporaryFolder();
const data = join(parent, 'with space', 'data');
let supervisor: Supervisor;

function start() {
  supervisor = new Supervisor(openDataDir(data), () => undefined);
  return startServers(supervisor);
}

async function askRedis(url: string, command: string, ...args: string[]) {
  const redis = new Redis(url, { retryStrategy: () => null }).on('error', () => undefined);
  return redis.call(command, ...args).finally(() => redis.disconnect());
}

afterEach(() => supervisor.stop());
afterAll(() => removeFolder(parent));

test('the servers are durable, need their passwords and keep them private', async () => {
  const { databaseUrl, redisUrl } = await start();
  expect(
    await query(databaseUrl, "SELECT current_setting('fsync') AS fsync, lower('ÉTÉ') AS folded"),
  ).toEqual([{ fsync: 'on', folded: 'été' }]);
  expect(await askRedis(redisUrl, 'config', 'get', 'maxmemory-policy')).toContain('noeviction');
  await expect(query(databaseUrl.replace(/:\w+@/, ':wrong@'), 'SELECT 1')).rejects.toThrow(/password/);
  await expect(askRedis(redisUrl.replace(/:\w+@/, ''), 'ping')).rejects.toThrow();
  expect(statSync(join(data, 'secrets.json')).mode & 0o777).toBe(0o600);
  expect(statSync(parent).mode & 0o777).toBe(0o700);
});

test('a folder opens again with its data and addresses, despite stale pid files', async () => {
  const first = await start();
  await query(first.databaseUrl, 'CREATE TABLE kept AS SELECT 42 AS answer');
  const pids = Object.values(supervisor.pids());
  await supervisor.stop();
  expect(pids.map(runningProcess)).toEqual([undefined, undefined]);

  writeFileSync(join(data, 'lock'), `${pids[0]} 1`);
  writeFileSync(join(data, 'postgres/data/postmaster.pid'), `${pids[0]}\n`);
  expect(await start()).toEqual(first);
  expect(await query(first.databaseUrl, 'SELECT * FROM kept')).toEqual([{ answer: 42 }]);
});

test('a folder in use is refused', async () => {
  await start();
  expect(() => openDataDir(data)).toThrow(`is in use by process ${process.pid}`);
});

test('killed servers come back at the same addresses', async () => {
  const { databaseUrl, redisUrl } = await start();
  const before = supervisor.pids();
  for (const pid of Object.values(before)) process.kill(pid, 'SIGKILL');
  await eventually(() => query(databaseUrl, 'SELECT 1'));
  await eventually(() => askRedis(redisUrl, 'ping'));
  const after = JSON.parse(readFileSync(join(data, 'pids.json'), 'utf8'));
  expect(after).toEqual(supervisor.pids());
  expect(after.postgres).not.toBe(before.postgres);
  expect(after.redis).not.toBe(before.redis);
});

test('a process that cannot start is reported in its own words', async () => {
  const elsewhere = join(parent, 'failing');
  mkdirSync(elsewhere);
  supervisor = new Supervisor(openDataDir(elsewhere));
  const args = ['-e', 'console.error("PORT must be a number"); process.exit(3)'];
  await expect(
    supervisor.start({ name: 'ingress', command: process.execPath, args, env: {}, stage: 0 }),
  ).rejects.toThrow('ingress did not start (exit code 3).\n  PORT must be a number');
  await supervisor.stop();
  expect(existsSync(join(elsewhere, 'lock'))).toBe(false);
});
