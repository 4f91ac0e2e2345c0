import { readFile, writeFile } from 'node:fs/promises';
import { getPriority, setPriority } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { QueueName } from '@tieout/contracts';

/** Callers wait for the invoice-generator as they do for ingress. Mail can always go a moment later. */
const NICENESS: Record<QueueName, number> = {
  'invoice-generator': 0,
  'payment-verifier': 5,
  'xero-sync': 5,
  reconciliation: 5,
  notifier: 10,
};
/** Linux takes one change to a session's share in each tenth of a second. */
const RETRY_MS = 150;
const TRIES = 20;

/** Linux may share the CPU between sessions first. One that this process leads holds nothing else. */
async function yieldAsSession(niceness: number): Promise<void> {
  const [, , , session] = (await readFile('/proc/self/stat', 'utf8')).split(') ').at(-1)?.split(' ') ?? [];
  if (Number(session) !== process.pid) return;
  for (let tries = 0; tries < TRIES; tries++) {
    try {
      return await writeFile('/proc/self/autogroup', String(niceness));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
      await sleep(RETRY_MS, undefined, { ref: false });
    }
  }
}

/** When the machine is short of CPU, answering comes first, then recording money, then mail. */
export async function yieldCpu(queue: QueueName): Promise<void> {
  if (NICENESS[queue] <= getPriority()) return;
  setPriority(NICENESS[queue]);
  if (process.platform === 'linux') await yieldAsSession(NICENESS[queue]);
}
