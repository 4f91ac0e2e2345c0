import assert from 'node:assert/strict';
import { importAndCopyMembers } from '../support/copy-members.ts';
import { latencies, median, timed } from '../support/measure.ts';
import { assertBilled, billMonth } from '../support/members.ts';
import { count, ms, report, reportMemory, seconds } from '../support/report.ts';
import { withStand } from '../support/stand.ts';
import { largestWorker } from '../support/usage.ts';
import { INVOICE_PAGES, type PageTimes, reportLists, timeLists } from './lists.ts';

const MONTHS = 12;
/** After this many months, 1,000 companies have 10,000 invoices and 100,000 have a million. */
const MONTHS_FOR_LISTS = 10;
const IDLE_RUNS = 5;
const A_YEAR_LATER = '2027-12-20T12:01:00Z';

/** Bills month by month, and times the lists on the way. After a whole year, times a run that has nothing to bill. */
function billMonths(companies: number, months: number): Promise<PageTimes> {
  return withStand({ now: A_YEAR_LATER }, async (stand) => {
    const org = await stand.createOrganization();
    await importAndCopyMembers(stand, org, companies);
    await stand.rest();
    let pages: PageTimes = new Map();
    const runs: number[] = [];
    for (let month = 0; month < months; month++) {
      const run = await timed(() => billMonth(org, month));
      assert.equal(run.result, companies);
      runs.push(run.seconds);
      if (month + 1 === MONTHS_FOR_LISTS)
        pages = await stand.rest().then(() => timeLists(stand, org, INVOICE_PAGES));
    }
    await assertBilled(stand, org, companies, months);
    if (months < MONTHS) return pages;
    const fullRun = runs.at(-1) ?? Number.NaN;
    const billNothing = async () => assert.equal(await billMonth(org, MONTHS - 1), 0);
    const idleRuns = await latencies(billNothing, (made) => made < IDLE_RUNS);
    const slowest = Math.max(...idleRuns);
    report({
      work: `A run with nothing to bill, ${count(companies)} companies, after ${MONTHS} months`,
      ours: `${ms(slowest)}, the slowest of ${IDLE_RUNS} (median ${ms(median(idleRuns))})`,
      beside: `The twelfth full run: ${seconds(fullRun)}`,
      ratio: { value: slowest / 10 / fullRun, unit: '%', target: { atMost: 10 } },
      notes: [`The twelve runs: ${runs.map(seconds).join(', ')}`],
    });
    reportMemory(largestWorker(stand), `after ${count(companies * MONTHS)} invoices`);
    return pages;
  });
}

const invoicesOf = (companies: number) => `${count(companies * MONTHS_FOR_LISTS)} invoices`;

export async function history(sizes: readonly number[]): Promise<void> {
  const largest = Math.max(...sizes);
  const smallest = Math.ceil(largest / 100);
  const small = await billMonths(smallest, MONTHS_FOR_LISTS);
  for (const companies of sizes) {
    const large = await billMonths(companies, MONTHS);
    if (companies === largest) reportLists(small, large, invoicesOf(smallest), invoicesOf(largest));
  }
}
