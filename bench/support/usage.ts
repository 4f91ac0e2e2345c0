import { readdirSync, readFileSync } from 'node:fs';
import { WORKERS } from '@tieout/local';
import type { Stand } from './stand.ts';

const TICKS_PER_SECOND = 100;

function megabytes(pid: number, field: 'VmRSS' | 'VmHWM'): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]) / 1024;
}

const isWorker = (name: string) => WORKERS.some((worker) => name.startsWith(worker));

/** The worker that has held the most memory since it started. One that died and was replaced fails this. */
export function largestWorker({ info }: Stand): { name: string; megabytes: number } {
  return Object.entries(info.pids)
    .filter(([name]) => isWorker(name))
    .map(([name, pid]) => ({ name, megabytes: megabytes(pid, 'VmHWM') }))
    .reduce((a, b) => (a.megabytes > b.megabytes ? a : b));
}

/** What each of Tieout's own services holds now. */
export function residentServices({ info }: Stand): [name: string, megabytes: number][] {
  return Object.entries(info.pids)
    .filter(([name]) => isWorker(name) || name === 'ingress')
    .map(([name, pid]) => [name, megabytes(pid, 'VmRSS')]);
}

function statOf(pid: string): { parent: number; seconds: number } {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ').map(Number) ?? [];
    const ticks = fields.slice(11, 15).reduce((sum, part) => sum + part, 0);
    return { parent: fields[1] ?? 0, seconds: ticks / TICKS_PER_SECOND };
  } catch {
    // It ended between the listing and the reading.
    return { parent: 0, seconds: 0 };
  }
}

function cpuSeconds({ info }: Stand): Map<string, number> {
  const names = new Map(Object.entries(info.pids).map(([name, pid]) => [pid, name.replace(/-\d+$/, '')]));
  const used = new Map<string, number>();
  for (const pid of readdirSync('/proc').filter((entry) => /^\d+$/.test(entry))) {
    const { parent, seconds } = statOf(pid);
    const name = names.get(Number(pid)) ?? names.get(parent);
    if (name) used.set(name, (used.get(name) ?? 0) + seconds);
  }
  return used;
}

/** Gives a function that says where the processor's time has gone since this call. */
export function watchCpu(stand: Stand): () => string {
  const before = cpuSeconds(stand);
  return () => {
    const used = [...cpuSeconds(stand)].map(([name, now]) => ({
      name,
      seconds: now - (before.get(name) ?? 0),
    }));
    const total = used.reduce((sum, { seconds }) => sum + seconds, 0);
    return `CPU: ${used
      .filter(({ seconds }) => seconds > total / 25)
      .sort((a, b) => b.seconds - a.seconds)
      .map(({ name, seconds }) => `${name} ${seconds.toFixed(1)} s`)
      .join(', ')}`;
  };
}
