import { existsSync, readFileSync } from 'node:fs';

export const isRoot = (): boolean => process.getuid?.() === 0;
export const hasProcFs = (): boolean => existsSync('/proc/self/stat');

export interface RunningProcess {
  /** Known only where the system has /proc. Tells a process from a later one with the same id. */
  name?: string;
  startedAt?: string;
}

/** The process with this id, unless it has ended. */
export function runningProcess(pid: number): RunningProcess | undefined {
  if (!Number.isInteger(pid) || pid <= 0) return undefined;
  try {
    if (!hasProcFs()) return process.kill(pid, 0) && {};
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const nameEnd = stat.lastIndexOf(')');
    const fields = stat.slice(nameEnd + 2).split(' ');
    if (fields[0] === 'Z') return undefined;
    return { name: stat.slice(stat.indexOf('(') + 1, nameEnd), startedAt: fields[19] };
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM' ? {} : undefined;
  }
}
