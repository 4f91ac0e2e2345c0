import pLimit from 'p-limit';
import { eventually, type Json } from '../support/api.ts';
import { useFleet } from '../support/fleet.ts';
import { CONNECTION, HOUR_MS, NOW, Office, passTime, TODAY, timeOn } from './support.ts';

/** `BUDGETS=all` adds the slow measurements, and prints every count. */
const MEASURING = process.env.BUDGETS === 'all';
const MINUTE_MS = 60_000;
const SLOW_MS = 1_800_000;

const fleet = useFleet({ now: NOW, env: { RATE_LIMIT_PER_MINUTE: '1000000' } });

/** An office on Xero's free tier, about to bill that many new companies 10.00 each. */
async function crowded(companies: number) {
  const office = await Office.open(fleet, { settings: { reminder_days: [] } });
  await office.control('switches', { day_limit: 1000 });
  const rows = Array.from({ length: companies }, (_, index) => `Firm ${index},,Pier,Desk,10.00,2026-07-01`);
  await office.org.post(
    '/v1/imports/memberships',
    ['company,email,location,plan,price,start_date', ...rows].join('\n'),
  );
  return {
    office,
    bill: () => office.org.post('/v1/billing-runs'),
    invoices: () => office.org.list('/v1/invoices'),
  };
}

async function callsFor(office: Office, what: string, work: () => Promise<unknown>): Promise<number> {
  const before = await office.stats();
  await work();
  await office.catchUp();
  const after = await office.stats();
  const calls = after.requests - before.requests;
  if (MEASURING) process.stderr.write(`${what}: ${calls} calls. In all: ${JSON.stringify(after.by_route)}\n`);
  expect(after.rate_limited).toBe(before.rate_limited);
  return calls;
}

const payByHand = ({ org }: Office, { id }) =>
  org.post(`/v1/invoices/${id}/mark-paid`, { amount_minor: 1000, method: 'bank_transfer' });

/** Pays one every 80 seconds. Waiting for what is due is quicker than settling, and none shares a call by lagging. */
async function trickle(office: Office, invoices: Json[]): Promise<void> {
  const due = `select from jobs where organization_id = $1 and queue = 'xero-sync' and status = 'pending'
    and run_at < now() + (select clock_offset_ms + 500 from installation) * interval '1 ms'`;
  const start = await timeOn(fleet);
  for (const [index, invoice] of invoices.entries()) {
    await payByHand(office, invoice);
    await eventually(async () => (await fleet.sql(due, [office.org.id])).length === 0);
    await fleet.setClock(new Date(start + (index + 1) * 80_000));
  }
}

async function expectAllPaid(office: Office): Promise<void> {
  await office.expectAgreement();
  expect((await office.books()).Invoices.filter(({ Status }) => Status === 'PAID')).toHaveLength(1000);
}

test('a void and a payment go ahead of bulk work that has used up its share of the minute', async () => {
  const { office, bill } = await crowded(150);
  const [voided, paid] = [await office.synced(1000), await office.synced(1000)];
  await office.control('switches', { minute_limit: 8 });
  await passTime(fleet, MINUTE_MS);
  await office.control('spend-limit', { minute: 2 });
  await bill();
  await eventually(async () => (await office.org.get(CONNECTION)).health.calls_left_this_minute <= 4);
  await fleet.settle();
  const answer = await office.org.post(`/v1/invoices/${voided.id}/void`, { reason: 'Mistake' });
  expect(answer.xero_sync.state).toBe('synced');
  await payByHand(office, paid);
  await eventually(async () => (await office.inXero(paid)).Status === 'PAID');
  expect((await office.books()).Invoices.length).toBeLessThan(152);
  await office.catchUp();
  await office.expectAgreement();
  expect((await office.stats()).rate_limited).toBe(0);
});

test('nothing is sent until Retry-After has passed', async () => {
  const office = await Office.open(fleet);
  const invoice = await office.synced(1000);
  await office.control('spend-limit', { day: 5000 });
  await payByHand(office, invoice);
  await eventually(async () => (await office.stats()).rate_limited);
  const { requests } = await office.stats();
  await office.invoice(500);
  await passTime(fleet, 23 * HOUR_MS);
  expect(await office.stats()).toMatchObject({ requests, rate_limited: 1 });
  expect((await office.org.get(CONNECTION)).health).toMatchObject({
    message: expect.stringContaining('day limit'),
  });
  await office.catchUp();
  await office.expectAgreement();
});

test('as the allowance falls, payments that trickle in share their calls', async () => {
  const { office, bill, invoices } = await crowded(12);
  await office.control('spend-limit', { day: 700 });
  await bill();
  await office.catchUp();
  await trickle(office, await invoices());
  await office.catchUp();
  await office.expectAgreement();
  // With under 300 calls left, a turn is due about every ten minutes, and these took sixteen.
  expect((await office.stats()).by_route['PUT /Payments']).toBeLessThanOrEqual(3);
});

test(
  '1,000 invoices take at most 100 calls, their payments 40, and an idle day 150',
  async () => {
    const { office, bill, invoices } = await crowded(1000);
    expect(await callsFor(office, 'Invoices with their contacts', bill)).toBeLessThanOrEqual(100);
    const lines = (await invoices()).map(
      ({ number, company_name }) => `${TODAY},${company_name} ${number},10.00`,
    );
    const statement = ['Date,Description,Amount', ...lines].join('\n');
    const importing = () => office.org.post('/v1/imports/bank-transactions', statement);
    expect(await callsFor(office, 'Payments from a statement', importing)).toBeLessThanOrEqual(40);
    await expectAllPaid(office);
    const idle = await callsFor(office, 'An idle day', async () => {
      for (let hour = 0; hour < 24; hour++) await passTime(fleet, HOUR_MS);
    });
    expect(idle).toBeGreaterThan(24);
    expect(idle).toBeLessThanOrEqual(150);
  },
  SLOW_MS,
);

if (MEASURING) {
  test(
    '1,000 payments recorded in one stream take at most 40 calls',
    async () => {
      const { office, bill, invoices } = await crowded(1000);
      await callsFor(office, 'Invoices with their contacts', bill);
      const paying = async () => pLimit(8).map(await invoices(), (invoice) => payByHand(office, invoice));
      expect(await callsFor(office, 'Payments in one stream', paying)).toBeLessThanOrEqual(40);
      await expectAllPaid(office);
    },
    SLOW_MS,
  );

  test(
    '1,000 invoices and their payments, trickling in over the same day, fit the free tier',
    async () => {
      const { office, bill, invoices } = await crowded(1000);
      const calls = await callsFor(office, 'A day of trickling payments', async () => {
        await bill();
        await office.catchUp();
        await trickle(office, await invoices());
      });
      expect(calls).toBeLessThan(1000);
      await expectAllPaid(office);
    },
    SLOW_MS,
  );
}
