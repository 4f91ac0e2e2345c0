import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { cpSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Fleet } from '../support/fleet.ts';
import { catchPlantedBugs } from './planted/catch-bugs.ts';
import { describeRun, describeVerdict, hasFailed } from './report.ts';
import { faultRun, type Outcome, type Plan } from './run.ts';

const FULL = { operations: 100_000, faults: 500, organizations: 5, days: 95, leaps: 20 };
const FOR_EACH_BUG = { operations: 2500, faults: 12, organizations: 1, days: 20, leaps: 2 };

function readArguments(): { plan: Plan; plant?: string } {
  const names = ['seed', 'plant', 'only', ...Object.keys(FULL)];
  const options = Object.fromEntries(names.map((name) => [name, { type: 'string' as const }]));
  const { seed = String(randomInt(1e9)), plant, only, ...given } = parseArgs({ options }).values;
  const plan = { seed, ...(plant ? FOR_EACH_BUG : FULL), ...(only && { only }) };
  for (const [name, text] of Object.entries(given)) {
    if (!/^[1-9]\d*$/.test(String(text)))
      throw new Error(`--${name} must be a whole number above 0, not "${text}"`);
    plan[name] = Number(text);
  }
  return { plan, plant };
}

async function keepEvidence(fleet: Fleet, outcome?: Outcome): Promise<void> {
  if (outcome && !hasFailed(outcome) && !process.env.SOAK_KEEP) return;
  const folder = mkdtempSync(join(tmpdir(), 'tieout-soak-'));
  cpSync(join(fleet.info.data, 'logs'), join(folder, 'logs'), { recursive: true });
  const dump = ['--format=custom', `--file=${join(folder, 'database.dump')}`, fleet.databaseUrl];
  if (spawnSync('pg_dump', dump).status !== 0) console.log('The database could not be kept: pg_dump failed');
  for (const [position, evidence] of outcome?.evidence.entries() ?? [])
    writeFileSync(join(folder, `works-${position + 1}.json`), JSON.stringify(evidence));
  console.log(`The fleet's logs, its database and what the checker read are in ${folder}`);
}

async function soak(plan: Plan): Promise<boolean> {
  const started = performance.now();
  const seconds = () => `${Math.round((performance.now() - started) / 1000)} s`;
  const onProgress = (line: string) => console.log(`${seconds().padStart(7)}  ${line}`);
  const outcome = await faultRun(plan, { onProgress, beforeStop: keepEvidence });
  console.log([...describeRun(outcome), ...describeVerdict(outcome), `It took ${seconds()}.`].join('\n'));
  return !hasFailed(outcome);
}

async function main(): Promise<boolean> {
  const { plan, plant } = readArguments();
  const flags = Object.entries({ ...plan, ...(plant && { plant }) }).map(
    ([name, value]) => `--${name} ${name === 'only' ? `'${value}'` : value}`,
  );
  console.log(`Seed ${plan.seed}`);
  const passed = await (plant ? catchPlantedBugs(plant, plan) : soak(plan)).catch((error) =>
    console.error(error),
  );
  if (!passed)
    console.error(`Failed with seed ${plan.seed}. To play it again: make soak ARGS="${flags.join(' ')}"`);
  return Boolean(passed);
}

const passed = await main().catch((error) => console.error(error.message));
process.exitCode = passed ? 0 : 1;
