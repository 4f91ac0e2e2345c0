import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { FleetInfo } from '@tieout/local';
import { freePort, LOOPBACK } from '@tieout/local/ports';
import { ApiError } from '../api/problem.ts';
import { EXAMPLE_FILE } from '../paths.ts';
import { printJson } from '../print.ts';
import { type ReadFlags, readOptionsOf } from '../read-flags.ts';
import { readInput } from '../read-input.ts';
import { runFleet, untilStopped } from '../run-fleet.ts';
import { readFigures } from './figures.ts';
import { type Month, monthAfter, moveExampleTo } from './month.ts';
import { asJson, asTable, whereNext } from './report.ts';
import { type DemoFile, morningOf, setStage } from './stage.ts';
import { STEPS } from './steps.ts';

export interface DemoFlags extends ReadFlags {
  once?: boolean;
  json?: boolean;
  port?: number;
  data?: string;
}

async function readMemberships(path: string | undefined, month: Month): Promise<Buffer> {
  if (path) return readInput(path);
  return Buffer.from(moveExampleTo(month, (await readInput(EXAMPLE_FILE)).toString()));
}

async function playMonth(
  fleet: FleetInfo,
  month: Month,
  file: DemoFile,
  { once, json }: DemoFlags,
): Promise<void> {
  const stage = await setStage(fleet, month, file);
  for (const [index, step] of STEPS.entries())
    console.error(`[${index + 1}/${STEPS.length}] ${await step(stage)}`);
  const figures = await readFigures(stage);
  if (json) printJson(asJson(figures));
  else console.log(asTable(stage, figures));
  if (once) return;
  (json ? console.error : console.log)(await whereNext(stage));
  await untilStopped();
}

export async function runDemo(path: string | undefined, flags: DemoFlags): Promise<void> {
  const month = monthAfter(new Date());
  const file = { content: await readMemberships(path, month), options: readOptionsOf(flags) };
  const port = flags.port ?? (flags.once ? 0 : await freePort(3000));
  const data = flags.data ?? mkdtempSync(join(tmpdir(), 'tieout-demo-'));
  const discardData = () => flags.data ?? rmSync(data, { recursive: true, force: true });
  const now = new Date(morningOf(month.first));
  console.error('Starting PostgreSQL, Redis, the services and the simulators...');
  const outcome = await runFleet({ mode: 'sandbox', host: LOOPBACK, port, data, now }, (fleet) =>
    playMonth(fleet, month, file, flags),
  ).catch((error: unknown) => {
    const isBadFile = error instanceof ApiError && [413, 422].includes(error.status);
    if (isBadFile) discardData();
    else console.error(`The logs are kept in ${join(data, 'logs')}`);
    throw error;
  });
  discardData();
  // A step that was cut short may still be waiting for an answer.
  if (outcome === 'interrupted') process.exit(flags.once ? 130 : 0);
}
