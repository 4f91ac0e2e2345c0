import assert from 'node:assert/strict';
import type { Link } from '../support/charges.ts';
import { importAndCopyMembers } from '../support/copy-members.ts';
import { inRounds, medianBy, timed } from '../support/measure.ts';
import { billMonth, LONG_WAIT } from '../support/members.ts';
import { count, rate, report, reportGrowth, reportMemory, seconds } from '../support/report.ts';
import { type Organization, type Stand, withStand } from '../support/stand.ts';
import { largestWorker, watchCpu } from '../support/usage.ts';
import { reportAccepting, reportPaying, takeBurst } from './burst.ts';
import { PAYMENT_PAGES, type PageTimes, reportLists, timeLists } from './lists.ts';

const ROUNDS = 5;

/** Pays the balance out and matches it to the bank, then times checking the month and closing it. */
async function closeMonth(stand: Stand, org: Organization, account: string) {
  const payout = await stand.stripe.post<{ amount: number; arrival_date: number }>('/payouts', { account });
  const reading = await timed(() => stand.settle());
  await org.post('/v1/sandbox/clock', { now: '2027-02-01T12:01:00Z' });
  await stand.settle();
  const arrival = new Date(payout.arrival_date * 1000).toISOString().slice(0, 10);
  const statement = `Date,Description,Amount\n${arrival},STRIPE PAYOUT,${(payout.amount / 100).toFixed(2)}\n`;
  const period = { from: '2027-01-01', to: '2027-01-31' };
  await org.post(`/v1/imports/bank-transactions?${new URLSearchParams(period)}`, statement);
  await stand.rest();
  const cpu = watchCpu(stand);
  const closing = await timed(async () => {
    const { id, ok } = await org.post<{ id: string; ok: boolean }>('/v1/reconciliations', period, LONG_WAIT);
    assert.ok(ok, 'The month does not tie out');
    await org.post(`/v1/reconciliations/${id}/close`, {}, LONG_WAIT);
  });
  const { data } = await org.get<{ data: { account: string; balance_minor: number }[] }>(
    '/v1/ledger/balances',
  );
  assert.equal(data.find((row) => row.account === 'STRIPE_CLEARING')?.balance_minor ?? 0, 0);
  return { taken: closing.seconds, notes: [`Reading its payout took ${seconds(reading.seconds)}`, cpu()] };
}

function payAndClose(size: number) {
  return withStand({}, async (stand) => {
    const org = await stand.createOrganization();
    const { stripe_account_id: account } = await org.post<Link>('/v1/sandbox/connect');
    // At 60 calls a minute, Xero's limit would be all that is measured.
    await org.delete('/v1/connections/xero');
    await importAndCopyMembers(stand, org, size);
    await billMonth(org);
    const burst = await takeBurst(stand, org, account, size);
    const close = await closeMonth(stand, org, account);
    return { burst, close, pages: await timeLists(stand, org, PAYMENT_PAGES), worker: largestWorker(stand) };
  });
}

export async function payments(sizes: readonly number[]): Promise<void> {
  const closes: { size: number; seconds: number }[] = [];
  const lists: { size: string; pages: PageTimes }[] = [];
  for (const size of sizes) {
    const rounds = await inRounds(size, ROUNDS, () => payAndClose(size));
    const bursts = rounds.map(({ burst }) => burst);
    reportAccepting(bursts, size);
    reportPaying(bursts, size);
    const { close, pages } = medianBy(rounds, (round) => round.close.taken);
    report({
      work: `Check and close a month of ${count(size)} payments`,
      ours: rate(size, close.taken),
      notes: close.notes,
    });
    closes.push({ size, seconds: close.taken });
    lists.push({ size: `${count(size)} payments`, pages });
    const worker = rounds.map((round) => round.worker).reduce((a, b) => (a.megabytes > b.megabytes ? a : b));
    reportMemory(worker, 'after that burst and close');
  }
  reportGrowth('Closing a month of payments', closes);
  const [small, large] = lists;
  if (small && large) reportLists(small.pages, large.pages, small.size, large.size);
}
