import assert from 'node:assert/strict';
import { bulkInsertFloor } from '../floors/bulk-insert.ts';
import { importAndCopyMembers } from '../support/copy-members.ts';
import { inRounds, median, medianBy, timed } from '../support/measure.ts';
import { assertBilled, billMonth, importMembers, MEMBERSHIPS_EACH } from '../support/members.ts';
import { count, figure, rate, report, reportGrowth, reportMemory, seconds } from '../support/report.ts';
import { type Stand, withStand } from '../support/stand.ts';
import { largestWorker, watchCpu } from '../support/usage.ts';
import { peerRate } from './peer.ts';

const ROUNDS = 11;

/** Imports the companies, then times their first run and checks what it made. */
async function importAndBill(stand: Stand, companies: number, { copying = false } = {}) {
  const org = await stand.createOrganization();
  const importing = await timed(() =>
    copying ? importAndCopyMembers(stand, org, companies) : importMembers(org, companies),
  );
  await stand.rest();
  const cpu = watchCpu(stand);
  const run = await timed(() => billMonth(org));
  const draining = await timed(() => stand.settle());
  const notes = [`Queues empty after ${seconds(run.seconds + draining.seconds)}`, cpu()];
  assert.equal(run.result, companies);
  await assertBilled(stand, org, companies);
  return { org, importSeconds: importing.seconds, taken: run.seconds, notes };
}

function besideFloor(companies: number) {
  return withStand({}, async (stand) => {
    const run = await importAndBill(stand, companies);
    const floor = await bulkInsertFloor(stand, run.org.id);
    return { ...run, floor, share: (100 * floor) / run.taken, worker: largestWorker(stand) };
  });
}

/** Reports the round whose share of its own floor is the median, and gives it. */
async function onOneProcess(work: string, companies: number) {
  const rounds = await inRounds(companies, ROUNDS, () => besideFloor(companies));
  const round = medianBy(rounds, ({ share }) => share);
  const each = rounds.map(({ taken, floor }) => `${seconds(taken)} beside ${seconds(floor)}`);
  report({
    work,
    ours: rate(companies, round.taken),
    beside: `Floor, inserting the finished rows: ${rate(companies, round.floor)}`,
    ratio: { value: round.share, unit: '%', target: { atLeast: 50 } },
    notes: [...round.notes, `Every round: ${each.join('; ')}`],
  });
  reportMemory(round.worker, 'after that import and run');
  return { taken: round.taken, importSeconds: median(rounds.map(({ importSeconds }) => importSeconds)) };
}

export async function billingRun(sizes: readonly number[], peerCommand: string | undefined): Promise<void> {
  const imports: { size: number; seconds: number }[] = [];
  const peer = await peerRate(peerCommand);
  for (const companies of sizes) {
    const work = `Billing run, ${count(companies)} companies`;
    const { taken: alone, importSeconds } = await onOneProcess(work, companies);
    imports.push({ size: companies * MEMBERSHIPS_EACH, seconds: importSeconds });
    if (peer) {
      report({
        work: `${work}, beside a peer`,
        ours: rate(companies, alone),
        beside: `${peer.peer}, a general ERP, on ${peer.invoices} invoices: ${figure(peer.invoices_per_second)}/s`,
        ratio: {
          value: companies / alone / peer.invoices_per_second,
          unit: ' times',
          target: { atLeast: 300 },
        },
      });
    }
    await withStand({ workers: 2 }, async (stand) => {
      const { taken, notes } = await importAndBill(stand, companies, { copying: true });
      report({
        work: `${work}, on two invoice-generator processes`,
        ours: rate(companies, taken),
        beside: `One process: ${rate(companies, alone)}`,
        ratio: { value: alone / taken, unit: ' times' },
        notes,
      });
    });
  }
  reportGrowth('Importing membership rows', imports);
}

export async function largeRun(companies: number): Promise<void> {
  await withStand({}, async (stand) => {
    const { taken, notes } = await importAndBill(stand, companies, { copying: true });
    const bytes = await stand.number('select pg_database_size(current_database())');
    notes.push(`The database holds ${figure(bytes / 2 ** 30)} GB`);
    report({ work: `One run of ${count(companies)} invoices`, ours: rate(companies, taken), notes });
    reportMemory(largestWorker(stand), 'after that run');
  });
}
