import { balances, openFindings, refusal } from '../payouts/support.ts';
import { useFleet } from '../support/fleet.ts';
import { openBusiness } from './support.ts';

const fleet = useFleet({ only: ['reconciliation'] });

const payout = (external_id: string, paid_out_amount: number, rest = {}) => ({
  external_id,
  paid_out_amount,
  fee: 0,
  processor: 'STRIPE',
  completed_at: '2023-12-05T00:00:00Z',
  ...rest,
});
const paying = (...names: string[]) => ({
  payments: names.map((name) => ({ invoice_payment_external_id: `paid-${name}` })),
});
const other = (direction: string, amount: number, stable_name: string) => ({
  amount,
  direction,
  account: { type: 'StableName', stable_name },
  description: 'Part of a payout',
  external_id: `other-${direction}`,
});

test.concurrent("an instant payout's pair nets the clearing account to zero", async () => {
  const { org, post, sell } = await openBusiness(fleet);
  const [{ payment_id }] = (await sell('a', 12_500)).payment_allocations;
  expect((await balances(org)).STRIPE_CLEARING).toBe(12_500);
  const funding = [other('CREDIT', 12_500, 'STRIPE_CLEARING')];
  const instant = await post(
    'payouts',
    payout('instant', 12_500, { payments: [], refunds: [], other_transactions: funding }),
  );
  const following = await post('payouts', {
    ...payout('following', 0, { completed_at: '2023-12-06T00:00:00Z', refunds: [] }),
    payments: [{ invoice_payment_id: payment_id }],
    other_transactions: [other('DEBIT', 12_500, 'STRIPE_CLEARING')],
  });
  expect(instant).toMatchObject({
    paid_out_amount: 12_500,
    unexplained_amount: 0,
    payments: [],
    other_transactions: funding,
  });
  expect(following).toMatchObject({
    paid_out_amount: 0,
    unexplained_amount: 0,
    payments: [{ id: payment_id }],
  });
  expect(await balances(org)).toEqual({ BANK: 12_500, REVENUE: -12_500 });
  expect(await org.list('/v1/payouts')).toMatchObject([{ reconciled: true }, { reconciled: true }]);
  expect(await openFindings(org)).toEqual([]);
});

test.concurrent('a payout is its payments less refunds, fees and other transactions', async () => {
  const { org, post, get, sell } = await openBusiness(fleet);
  await sell('a', 10_000, { fee: 300 });
  const refund = await post('refunds', {
    invoice_payment_external_id: 'paid-a',
    refunded_amount: 2000,
    fee: 25,
  });
  // 10000 - 300 - 2000 - 25 - 75 - 600
  const body = payout('first', 7000, {
    ...paying('a'),
    fee: 75,
    refunds: [{ refund_payment_id: refund.id }],
    other_transactions: [other('DEBIT', 600, 'CASH_ADVANCE_FEES')],
  });
  const made = await post('payouts', body);
  expect(made).toMatchObject({
    unexplained_amount: 0,
    fee: 75,
    refunds: [{ id: refund.id, payout_id: made.id }],
  });
  expect(await post('payouts', { ...body, paid_out_amount: 1 })).toEqual(made);
  expect(await get('payouts')).toEqual([await get(`payouts/${made.id}`)]);
  expect(await balances(org)).toEqual({
    BANK: 7000,
    PROCESSING_FEES: 400,
    CASH_ADVANCE_FEES: 600,
    REVENUE: -8000,
  });
  expect((await org.get(`/v1/payouts/${made.id}`)).fees_minor).toBe(400);
});

test.concurrent('an update posts only the difference, and clears a remainder that it explains', async () => {
  const { org, post, put, sell } = await openBusiness(fleet);
  await sell('a', 10_000);
  await sell('b', 5000);
  const { id, unexplained_amount } = await post('payouts', payout('first', 14_900, paying('a')));
  expect([unexplained_amount, await openFindings(org)]).toEqual([4900, [['payout_unexplained', 4900]]]);

  expect(await put(`payouts/${id}`, { fee: 100, ...paying('a', 'b') })).toMatchObject({
    id,
    unexplained_amount: 0,
  });
  expect(await openFindings(org)).toEqual([]);
  expect(await balances(org)).toEqual({ BANK: 14_900, PROCESSING_FEES: 100, REVENUE: -15_000 });

  await put(`payouts/${id}`, payout('first', 5000, { ...paying('b'), completed_at: '2023-12-09T00:00:00Z' }));
  expect(await balances(org)).toEqual({ BANK: 5000, STRIPE_CLEARING: 10_000, REVENUE: -15_000 });
  expect((await post('payouts', payout('second', 10_000, paying('a')))).unexplained_amount).toBe(0);
});

test.concurrent('bulk updates what it knows and creates the rest, or does nothing', async () => {
  const { org, post, get, sell } = await openBusiness(fleet);
  await sell('a', 1000);
  await sell('b', 2000);
  const first = await post('payouts', payout('first', 900, paying('a')));
  const both = await post('payouts/bulk', [
    payout('first', 1000, paying('a')),
    payout('second', 2000, paying('b')),
  ]);
  expect(both).toMatchObject([
    { id: first.id, paid_out_amount: 1000 },
    { external_id: 'second', updated_at: null },
  ]);

  const payouts = [payout('first', 1), payout('third', 2000, paying('b'))];
  expect(await refusal(post('payouts/bulk', { payouts }))).toMatchObject({
    status: 409,
    field: 'payouts[1].payments[0]',
  });
  expect(await get('payouts')).toEqual(both.toReversed());
  expect(await balances(org)).toEqual({ BANK: 3000, REVENUE: -3000 });
});

test.concurrent('a link must exist, be listed once, and have the same processor', async () => {
  const { org, post, put, sell } = await openBusiness(fleet);
  await sell('a', 1000, { processor: 'TILL' });
  await post('refunds', { external_id: 'back', invoice_external_id: 'sale-a', refunded_amount: 100 });
  const refunds = [{ refund_payment_external_id: 'back' }];
  const refused = (rest) => refusal(post('payouts', payout('first', 900, rest)));
  expect(await refused(paying('a'))).toMatchObject({
    status: 422,
    code: 'processor_mismatch',
    field: 'payments[0]',
  });
  expect(await refused({ refunds })).toMatchObject({
    status: 422,
    code: 'processor_mismatch',
    field: 'refunds[0]',
  });
  expect(await refused(paying('z'))).toMatchObject({
    status: 404,
    field: 'payments[0].invoice_payment_external_id',
  });
  expect(await refused({ processor: 'TILL', ...paying('a', 'a') })).toMatchObject({
    status: 422,
    field: 'payments[1]',
  });

  const { id } = await post('payouts', payout('first', 900, { processor: null, ...paying('a'), refunds }));
  expect(await balances(org)).toEqual({ BANK: 900, REVENUE: -900 });
  expect((await refusal(put(`payouts/${id}`, { processor: 'STRIPE' }))).code).toBe('processor_mismatch');
});

test.concurrent('of two payouts that race for one payment, one gets it', async () => {
  const { post, sell } = await openBusiness(fleet);
  await sell('a', 1000);
  const answers = await Promise.allSettled(
    ['x', 'y'].map((name) => post('payouts', payout(name, 1000, paying('a')))),
  );
  expect(answers.map((answer) => answer.reason?.code).sort()).toEqual(['already_paid_out', undefined]);
});
