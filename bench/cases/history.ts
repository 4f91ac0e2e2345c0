import assert from 'node:assert/strict';
import { latencies, median, timed } from '../support/measure.ts';
import { assertBilled, billMonth, importMembers } from '../support/members.ts';
import { count, ms, report, reportMemory, seconds } from '../support/report.ts';
import { withStand } from '../support/stand.ts';
import { type PageTimes, reportLists, timeLists } from './lists.ts';

const MONTHS = 12;
/** After this many months, 1,000 companies have 10,000 invoices and 100,000 have a million. */
const MONTHS_FOR_LISTS = 10;
const IDLE_RUNS = 5;
const A_YEAR_LATER = '2027-12-20T12:01:00Z';

/** Bills a year month by month. Times the lists on the way, and at the end a run that has nothing to bill. */
function billAYear(companies: number): Promise<PageTimes> {
  return withStand({ now: A_YEAR_LATER }, async (stand) => {
    const org = await stand.createOrganization();
    await importMembers(org, companies);
    let pages: PageTimes = new Map();
    let fullRun = 0;
    for (let month = 0; month < MONTHS; month++) {
      if ([0, MONTHS_FOR_LISTS].includes(month)) await stand.rest();
      if (month === MONTHS_FOR_LISTS) pages = await timeLists(stand, org);
      const run = await timed(() => billMonth(org, month));
      assert.equal(run.result, companies);
      fullRun = run.seconds;
    }
    const billNothing = async () => assert.equal(await billMonth(org, MONTHS - 1), 0);
    const idleRuns = await latencies(billNothing, (made) => made < IDLE_RUNS);
    const slowest = Math.max(...idleRuns);
    await assertBilled(stand, org, companies, MONTHS);
    report({
      work: `A run with nothing to bill, ${count(companies)} companies, after ${MONTHS} months`,
      ours: `${ms(slowest)}, the slowest of ${IDLE_RUNS} (median ${ms(median(idleRuns))})`,
      beside: `The twelfth full run: ${seconds(fullRun)}`,
      ratio: { value: slowest / 10 / fullRun, unit: '%', target: { atMost: 10 } },
    });
    reportMemory(stand, `after ${count(companies * MONTHS)} invoices`);
    return pages;
  });
}

export async function history(sizes: readonly number[]): Promise<void> {
  const largest = Math.max(...sizes);
  const smallest = Math.ceil(largest / 100);
  const small = await billAYear(smallest);
  for (const companies of sizes) {
    const large = await billAYear(companies);
    if (companies === largest)
      reportLists(small, large, smallest * MONTHS_FOR_LISTS, largest * MONTHS_FOR_LISTS);
  }
}
