import { parse } from 'csv-parse/sync';
import { type Rig, startRig } from './rig.ts';

let rig: Rig;
beforeEach(async () => {
  rig = await startRig();
});
afterEach(() => rig.close());

const payOut = (more = {}) => rig.control('/payouts', { account: rig.account, ...more });
const rowsOf = ({ id }) =>
  rig.stripe.balanceTransactions
    .list({ payout: id, limit: 2, expand: ['data.source'] })
    .autoPagingToArray({ limit: 100 });
const balance = async () => (await rig.read(`/accounts/${rig.account}`)).balance_total;
const csv = async (name) =>
  parse(await (await fetch(`${rig.simulator.url}/_sandbox/accounts/${rig.account}/${name}.csv`)).text(), {
    columns: true,
  });

test('a payout is the sum of its rows, in the API and in both exports', async () => {
  const first = await rig.pay(10_000, 'pm_card_visa', { metadata: { invoice: 'a,"b"' } });
  await rig.pay(8000);
  await rig.stripe.refunds.create({ payment_intent: first.id, amount: 2500 });
  await rig.control('/balance_transactions', { account: rig.account, type: 'stripe_fee', amount: -200 });
  await rig.control('/balance_transactions', {
    account: rig.account,
    type: 'financing_paydown',
    amount: -1727,
  });
  const payout = await payOut();
  // 96.80 + 77.38 - 25.00 - 2.00 - 17.27
  expect(payout).toMatchObject({
    amount: 12_991,
    automatic: true,
    reconciliation_status: 'completed',
    status: 'in_transit',
  });
  const rows = await rowsOf(payout);
  expect(rows.map(({ net }) => net)).toEqual([-12_991, -1727, -200, -2500, 7738, 9680]);
  expect(rows.map(({ source }) => source?.object)).toEqual([
    'payout',
    undefined,
    undefined,
    'refund',
    'charge',
    'charge',
  ]);
  expect((await csv('payouts')).map(({ net }) => net)).toEqual([
    '96.80',
    '77.38',
    '-25.00',
    '-2.00',
    '-17.27',
  ]);
  expect((await csv('payments'))[1]).toMatchObject({
    Amount: '100.00',
    'Amount Refunded': '25.00',
    Fee: '3.20',
    Transfer: payout.id,
    'invoice (metadata)': 'a,"b"',
  });
  await rig.advance(72);
  expect((await rig.stripe.payouts.retrieve(payout.id)).status).toBe('paid');
  expect(await rig.stripe.balance.retrieve()).toMatchObject({
    available: [{ amount: 0 }],
    pending: [{ amount: 0 }],
  });
});

test('a paid payout can fail, and its money joins the next', async () => {
  await rig.pay(8000);
  const { id } = await payOut();
  await rig.advance(72);
  expect(await rig.control(`/payouts/${id}/fail`)).toMatchObject({
    status: 'failed',
    failure_balance_transaction: expect.any(String),
  });
  expect(await rowsOf(await payOut())).toMatchObject([
    { type: 'payout' },
    { type: 'payout_failure', net: 7738 },
  ]);
});

test('manual payouts need available money, and neither they nor unreconciled ones can be itemised', async () => {
  await rig.pay(8000);
  const manual = () => rig.stripe.payouts.create({ amount: 1000, currency: 'usd' });
  await expect(manual()).rejects.toMatchObject({ code: 'balance_insufficient' });
  await rig.advance(48);
  await expect(rowsOf(await manual())).rejects.toThrow('not manual');
  await payOut({ kind: 'instant', amount: 2000 });
  expect(await balance()).toBe(7738 - 1000 - 2020);
  await expect(rowsOf(await payOut({ reconciled: false }))).rejects.toThrow('in progress');
});

test('converts to the settlement currency, and taxes the fee', async () => {
  const { id } = await rig.control('/accounts', {
    currency: 'GBP',
    exchange_rates: { usd: '0.6344' },
    fee_tax_percent: 20,
  });
  await rig.control('/charges', { account: id, amount: 5000, currency: 'usd' });
  await rig.control('/charges', { account: id, amount: 15_000, currency: 'jpy' });
  const [yen, dollars] = (await rig.as(id).v1.balanceTransactions.list()).data;
  expect(dollars).toMatchObject({
    currency: 'gbp',
    amount: 3172,
    fee: 134,
    fee_details: [{ amount: 112 }, { type: 'tax', amount: 22 }],
  });
  expect(yen).toMatchObject({ amount: 8000, exchange_rate: 0.533333 });
});

test('a late fee comes with charge.updated, and earlier events stay as they were', async () => {
  await rig.control(`/accounts/${rig.account}`, { late_fees: true });
  await rig.pay(8000);
  await rig.advance(1.1);
  const { data } = await rig.stripe.events.list({ type: 'charge.*' });
  expect(data.map((event) => [event.type, event.data.object.balance_transaction])).toEqual([
    ['charge.updated', expect.any(String)],
    ['charge.succeeded', null],
  ]);
});

test('refunds can fail after succeeding, and succeed after waiting', async () => {
  const refund = async (card) =>
    rig.stripe.refunds.create({ payment_intent: (await rig.pay(4000, card)).id });
  const [failing, slow] = [await refund('pm_card_refundFail'), await refund('pm_card_pendingRefund')];
  expect([failing.status, slow.status]).toEqual(['succeeded', 'pending']);
  await rig.advance(25);
  expect(
    await rig.stripe.refunds.retrieve(failing.id, { expand: ['charge', 'failure_balance_transaction'] }),
  ).toMatchObject({
    status: 'failed',
    charge: { amount_refunded: 0, refunded: false },
    failure_balance_transaction: { amount: 4000 },
  });
  expect((await rig.stripe.refunds.retrieve(slow.id)).status).toBe('succeeded');
  expect(await balance()).toBe(4000 - 2 * 146);
});

test('a short balance can keep a refund pending until money comes in', async () => {
  await rig.control(`/accounts/${rig.account}`, { refunds_need_balance: true });
  const refund = await rig.stripe.refunds.create({ payment_intent: (await rig.pay(4000)).id });
  expect(refund).toMatchObject({ status: 'pending', balance_transaction: null });
  await rig.pay(4000);
  await rig.advance(48);
  expect((await rig.stripe.refunds.retrieve(refund.id)).status).toBe('succeeded');
});

test('a partial dispute is lost and then won, and the fee is kept', async () => {
  const payment_intent = (await rig.pay(10_000)).id;
  const { id } = await rig.control('/disputes', { payment_intent, amount: 4000 });
  await expect(rig.stripe.refunds.create({ payment_intent })).rejects.toMatchObject({
    code: 'charge_disputed',
  });
  await rig.control(`/disputes/${id}/close`, { status: 'lost' });
  expect(await balance()).toBe(9680 - 4000 - 1500);
  await rig.control(`/disputes/${id}/close`, { status: 'won' });
  expect((await rig.stripe.disputes.retrieve(id)).balance_transactions).toMatchObject([
    { amount: -4000, fee: 1500 },
    { amount: 4000, fee: 0 },
  ]);
});

test('an inquiry debits nothing', async () => {
  await rig.pay(10_000, 'pm_card_createDisputeInquiry');
  expect((await rig.stripe.disputes.list()).data).toMatchObject([
    { status: 'warning_needs_response', balance_transactions: [] },
  ]);
  expect(await balance()).toBe(9680);
});

test('lists page both ways and filter by creation time', async () => {
  const seed = async (count) =>
    (await rig.control('/charges/bulk', { account: rig.account, amount: 1000, count })).data.map(
      ({ charge }) => charge,
    );
  const old = await seed(5);
  await rig.advance(2);
  const recent = await seed(3);
  const ids = async (params) =>
    (await rig.stripe.charges.list({ limit: 2, ...params }).autoPagingToArray({ limit: 100 })).map(
      ({ id }) => id,
    );
  const between = Math.floor(Date.now() / 1000) + 3600;
  expect(await ids({ created: { gte: between } })).toEqual(recent.toReversed());
  expect(await ids({ created: { lt: between } })).toEqual(old.toReversed());
  expect(await ids({ ending_before: old[2] })).toEqual([...old.slice(3), ...recent]);
});

test('a bulk seed with one bad payment stores none', async () => {
  await expect(
    rig.control('/charges/bulk', { account: rig.account, payments: [{ amount: 1000 }, { amount: 1 }] }),
  ).rejects.toThrow('at least');
  expect(await balance()).toBe(0);
});
