import assert from 'node:assert/strict';
import { bulkInsertFloor } from '../floors/bulk-insert.ts';
import { timed } from '../support/measure.ts';
import { assertBilled, billMonth, importMembers, MEMBERSHIPS_EACH } from '../support/members.ts';
import { count, figure, rate, report, reportGrowth, reportMemory, seconds } from '../support/report.ts';
import { type Stand, withStand } from '../support/stand.ts';
import { watchCpu } from '../support/usage.ts';
import { peerRate } from './peer.ts';

/** Imports the companies, then times their first run and checks what it made. */
async function importAndBill(stand: Stand, companies: number) {
  const org = await stand.createOrganization();
  const importing = await timed(() => importMembers(org, companies));
  await stand.rest();
  const cpu = watchCpu(stand);
  const run = await timed(() => billMonth(org));
  const draining = await timed(() => stand.settle());
  const notes = [`Queues empty after ${seconds(run.seconds + draining.seconds)}`, cpu()];
  assert.equal(run.result, companies);
  await assertBilled(stand, org, companies);
  return { org, importSeconds: importing.seconds, taken: run.seconds, notes };
}

export async function billingRun(sizes: readonly number[], peerCommand: string | undefined): Promise<void> {
  const imports: { size: number; seconds: number }[] = [];
  const peer = await peerRate(peerCommand);
  for (const companies of sizes) {
    const work = `Billing run, ${count(companies)} companies`;
    const alone = await withStand({}, async (stand) => {
      const { org, importSeconds, taken, notes } = await importAndBill(stand, companies);
      imports.push({ size: companies * MEMBERSHIPS_EACH, seconds: importSeconds });
      const floor = await bulkInsertFloor(stand, org.id);
      report({
        work,
        ours: rate(companies, taken),
        beside: `Floor, inserting the finished rows: ${rate(companies, floor)}`,
        ratio: { value: (100 * floor) / taken, unit: '%', target: { atLeast: 50 } },
        notes,
      });
      reportMemory(stand, 'after that import and run');
      return taken;
    });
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
      const { taken, notes } = await importAndBill(stand, companies);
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
    const { importSeconds, taken, notes } = await importAndBill(stand, companies);
    const bytes = await stand.number('select pg_database_size(current_database())');
    notes.push(`The import took ${seconds(importSeconds)}. The database holds ${figure(bytes / 2 ** 30)} GB`);
    report({ work: `One run of ${count(companies)} invoices`, ours: rate(companies, taken), notes });
    reportMemory(stand, 'after that import and run');
  });
}
