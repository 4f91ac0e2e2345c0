import { randomBytes } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { freePort } from './ports.ts';
import { runningProcess } from './processes.ts';

export interface DataDir {
  path: string;
  /** A random secret, made once and kept. */
  secret(name: string, prefix?: string): string;
  /** The secret of this name, if one is kept. */
  keptSecret(name: string): string | undefined;
  keepSecret(name: string, value: string): void;
  /** A free port: the one that this name had last time, if possible. */
  port(name: string, host?: string): Promise<number>;
  write(file: string, text: string): string;
  release(): void;
}

function writePrivately(file: string, text: string): string {
  writeFileSync(`${file}.new`, text, { mode: 0o600, flush: true });
  renameSync(`${file}.new`, file);
  return file;
}

export function readKept<Value>(file: string): Record<string, Value> {
  if (!existsSync(file)) return {};
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    throw new Error(`Cannot read ${file}: ${(error as Error).message}`);
  }
}

function keep<Value>(file: string, name: string, value: Value): Value {
  const kept = readKept<Value>(file);
  if (kept[name] !== value) writePrivately(file, `${JSON.stringify({ ...kept, [name]: value }, null, 2)}\n`);
  return value;
}

const identity = (pid: number) => `${pid} ${runningProcess(pid)?.startedAt ?? ''}`;

/** The process that has this folder open, if one does. */
export function holderOf(path: string): number | undefined {
  const lock = join(path, 'lock');
  const holder = existsSync(lock) ? readFileSync(lock, 'utf8') : '';
  const pid = Number.parseInt(holder, 10);
  return holder && runningProcess(pid) && identity(pid) === holder ? pid : undefined;
}

function takeLock(path: string): string {
  const lock = join(path, 'lock');
  if (existsSync(lock)) {
    const pid = holderOf(path);
    if (pid)
      throw new Error(`${path} is in use by process ${pid}. Stop it, or choose another folder with --data.`);
    rmSync(lock, { force: true });
  }
  // A link appears whole or not at all, so a rival never reads a half-written lock.
  const claim = writePrivately(`${lock}.${process.pid}`, identity(process.pid));
  try {
    linkSync(claim, lock);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    throw new Error(`${path} is in use by another process that has just started.`);
  } finally {
    rmSync(claim);
  }
  return lock;
}

/** Opens the folder that holds a fleet's servers, secrets and logs, for this process alone. */
export function openDataDir(folder: string): DataDir {
  const path = resolve(folder);
  mkdirSync(join(path, 'logs'), { recursive: true, mode: 0o700 });
  const lock = takeLock(path);
  const secrets = join(path, 'secrets.json');
  const ports = join(path, 'ports.json');
  return {
    path,
    secret: (name, prefix = '') =>
      readKept<string>(secrets)[name] ?? keep(secrets, name, prefix + randomBytes(24).toString('hex')),
    keptSecret: (name) => readKept<string>(secrets)[name],
    keepSecret: (name, value) => void keep(secrets, name, value),
    port: async (name, host) => keep(ports, name, await freePort(readKept<number>(ports)[name], host)),
    write: (file, text) => writePrivately(join(path, file), text),
    release() {
      rmSync(join(path, 'pids.json'), { force: true });
      rmSync(lock, { force: true });
    },
  };
}
