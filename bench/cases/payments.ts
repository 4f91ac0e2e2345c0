import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { withFloorProcess } from '../floors/floor-process.ts';
import { readInPages, readOneByOne, sdkFor } from '../floors/read-intents.ts';
import { chargeQuietly, type Link, successEvents, WEBHOOK_SECRET } from '../support/charges.ts';
import { importAndCopyMembers } from '../support/copy-members.ts';
import { timed } from '../support/measure.ts';
import { billMonth, expectedTotal, LONG_WAIT } from '../support/members.ts';
import { type Post, preparePosts } from '../support/post-all.ts';
import { count, figure, rate, report, reportGrowth, reportMemory, seconds } from '../support/report.ts';
import { type Organization, type Stand, withStand } from '../support/stand.ts';
import { largestWorker, watchCpu } from '../support/usage.ts';
import { PAYMENT_PAGES, type PageTimes, reportLists, timeLists } from './lists.ts';

const CONNECTIONS = 64;
const MAIL_SAMPLE_SECONDS = 5;

const webhookSender = (url: string, events: readonly Post[]) =>
  preparePosts(`${url}/webhooks/stripe`, events, CONNECTIONS);

async function webhookFloor(stand: Stand, events: readonly Post[]): Promise<number> {
  const settings = { databaseUrl: stand.info.database_url, secret: WEBHOOK_SECRET };
  const { seconds } = await withFloorProcess('webhook-server.ts', settings, (url) =>
    timed(webhookSender(url, events)),
  );
  assert.equal(await stand.number('select count(*) from floor_events'), events.length);
  return seconds;
}

async function untilAllPaid(org: Organization): Promise<void> {
  while ((await org.get<{ data: [] }>('/v1/invoices?status=open&limit=1')).data.length > 0) await sleep(100);
}

async function untilOnlyMailIsLeft(stand: Stand): Promise<void> {
  const soon = "(select now() + interval '5 s' + clock_offset_ms * interval '1 ms' from installation)";
  const others = `select count(*) from (
    select from jobs where status = 'pending' and name <> 'email.send' and run_at < ${soon} limit 1) found`;
  while ((await stand.number(others)) > 0) await sleep(100);
}

/** Each receipt carries a PDF, so a large burst's would take an hour. Times a few, and drops the rest. */
async function sampleMail(stand: Stand): Promise<string> {
  const waiting = () => stand.number("select count(*) from emails where status = 'pending'");
  const before = await waiting();
  await sleep(MAIL_SAMPLE_SECONDS * 1000);
  const pace = (before - (await waiting())) / MAIL_SAMPLE_SECONDS;
  await stand.rows("delete from emails where status = 'pending'");
  await stand.settle();
  return `${count(before)} receipts were then still to be mailed, and went at ${figure(pace)}/s`;
}

async function takeBurst(stand: Stand, org: Organization, account: string, payments: number): Promise<void> {
  const ids = await chargeQuietly(stand, org, account);
  const stripe = sdkFor(stand, account);
  const sample = await stripe.v1.paymentIntents.retrieve(ids[0] ?? '');
  await stand.rest();
  const oneByOne = await readOneByOne(stripe, ids);
  const inPages = await readInPages(stripe, payments);
  const floor = await webhookFloor(stand, successEvents(account, sample, ids));

  const send = webhookSender(stand.info.url, successEvents(account, sample, ids));
  const cpu = watchCpu(stand);
  const accepted = (await timed(send)).seconds;
  const cpuAccepting = cpu();
  const paid = accepted + (await timed(() => untilAllPaid(org))).seconds;
  const cpuPaying = cpu();
  const drained = paid + (await timed(() => untilOnlyMailIsLeft(stand))).seconds;
  const empty = `Queues empty but for mail after ${seconds(drained)}`;
  const mail = await sampleMail(stand);
  const [found] = await stand.rows(`select count(*) as payments, sum(amount_minor)::bigint as total,
    count(fee_minor) as fees, (select count(*) from jobs where kind = 'webhook' and name = 'stripe.payment-event') as stored from payments`);
  assert.deepEqual(
    { ...found },
    { payments, total: expectedTotal(payments), fees: payments, stored: payments },
  );

  report({
    work: `${count(payments)} Stripe webhooks accepted on ${CONNECTIONS} connections, with the workers running`,
    ours: rate(payments, accepted),
    beside: `Floor, Express, the signature check and one INSERT each: ${rate(payments, floor)}`,
    ratio: { value: (100 * floor) / accepted, unit: '%', target: { atLeast: 85 } },
    notes: [empty, cpuAccepting],
  });
  report({
    work: `A burst of ${count(payments)} payments, from the first webhook to the last invoice paid`,
    ours: rate(payments, paid),
    beside: `Floor, the SDK reading each PaymentIntent: ${rate(payments, oneByOne)}`,
    ratio: { value: (100 * oneByOne) / paid, unit: '%', target: { atLeast: 40 } },
    notes: [
      `Reading them 100 to a request: ${rate(payments, inPages)}, of which Tieout is ${figure((100 * inPages) / paid)}%`,
      `${empty}, with every fee booked`,
      mail,
      cpuPaying,
    ],
  });
}

/** Pays the balance out and matches it to the bank, then times checking the month and closing it. */
async function closeMonth(
  stand: Stand,
  org: Organization,
  account: string,
  payments: number,
): Promise<number> {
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
  report({
    work: `Check and close a month of ${count(payments)} payments`,
    ours: rate(payments, closing.seconds),
    notes: [`Reading its payout took ${seconds(reading.seconds)}`, cpu()],
  });
  return closing.seconds;
}

export async function payments(sizes: readonly number[]): Promise<void> {
  const closes: { size: number; seconds: number }[] = [];
  const lists: { size: string; pages: PageTimes }[] = [];
  for (const size of sizes) {
    await withStand({}, async (stand) => {
      const org = await stand.createOrganization();
      const { stripe_account_id: account } = await org.post<Link>('/v1/sandbox/connect');
      // At 60 calls a minute, Xero's limit would be all that is measured.
      await org.delete('/v1/connections/xero');
      await importAndCopyMembers(stand, org, size);
      await billMonth(org);
      await takeBurst(stand, org, account, size);
      closes.push({ size, seconds: await closeMonth(stand, org, account, size) });
      lists.push({ size: `${count(size)} payments`, pages: await timeLists(stand, org, PAYMENT_PAGES) });
      reportMemory(largestWorker(stand), 'after that burst and close');
    });
  }
  reportGrowth('Closing a month of payments', closes);
  const [small, large] = lists;
  if (small && large) reportLists(small.pages, large.pages, small.size, large.size);
}
