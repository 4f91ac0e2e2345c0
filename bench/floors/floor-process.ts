import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Express } from 'express';
import { firstLine } from '../support/stand.ts';

/** Runs one of this folder's programs while `work` does, and gives `work` the first line that it prints. */
export async function withFloorProcess<Result>(
  program: string,
  settings: object,
  work: (firstLine: string) => Promise<Result>,
): Promise<Result> {
  const child = fork(join(import.meta.dirname, program), {
    env: { ...process.env, FLOOR: JSON.stringify(settings) },
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  const ended = once(child, 'exit');
  try {
    return await work(await firstLine(child.stdout));
  } finally {
    child.kill();
    await ended;
  }
}

/** In such a program: what it was given. It ends with the benchmark. */
export function floorSettings<Settings>(): Settings {
  process.once('disconnect', () => process.exit());
  return JSON.parse(process.env.FLOOR ?? '{}');
}

export function listenAndSay(app: Express): void {
  const server = app.listen(0, '127.0.0.1', () =>
    console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`),
  );
}
