import { eventually } from '../support/api.ts';
import { runCli } from '../support/cli.ts';
import { useFleet } from '../support/fleet.ts';
import { CONNECTION, cents, line, NOW, Office, standing, TODAY } from './support.ts';

const fleet = useFleet({ now: NOW });

const adjust = ({ org }: Office, { id }, amount: number) =>
  org.post(`/v1/invoices/${id}/adjust`, { lines: [line(amount)], reason: 'Wrong price' });
const voidHere = ({ org }: Office, { id }) => org.post(`/v1/invoices/${id}/void`, { reason: 'Mistake' });

async function paidInvoice() {
  const office = await Office.open(fleet);
  const invoice = await office.invoice(10_000);
  await office.markPaid(invoice, 10_000);
  return { office, invoice: await office.settled(invoice) };
}

async function adjustAndCutOff(when: string, method: string, path: string, wait?: (office) => unknown) {
  const { office, invoice } = await paidInvoice();
  await office.spoil({ kind: 'disconnect', when, method, path });
  await adjust(office, invoice, 9000);
  await wait?.(office);
  await office.expectAgreement();
  const { Invoices, Payments, Overpayments } = await office.books();
  expect(Invoices).toMatchObject([{ Total: 90, Status: 'PAID' }]);
  expect(standing(Payments)).toMatchObject([{ Amount: 90 }]);
  expect(Overpayments).toMatchObject([{ Total: 10 }]);
}

describe('adjusting a paid invoice', () => {
  const steps = [
    ['POST', '/Payments/'],
    ['POST', '/Invoices'],
    ['PUT', '/Payments'],
  ];
  const cuts = steps.flatMap((step) => ['before', 'after'].map((when) => [when, ...step]));

  test.concurrent.each([...cuts, ['after', 'PUT', '/BankTransactions']])(
    'resumes when it is cut off %s %s %s',
    (when, method, path) => adjustAndCutOff(when, method, path),
  );

  test.concurrent("applies the bookkeeper's payment again, on its own date and account", async () => {
    const office = await Office.open(fleet);
    const invoice = await office.synced(10_000, { issue_date: '2026-07-01' });
    await office.payInXero(invoice, 100, { Date: '2026-07-03', Account: { Code: '850' } });
    await fleet.settle();
    await adjust(office, invoice, 12_000);
    expect(await office.settled(invoice)).toMatchObject({
      amount_due_minor: 2000,
      xero_sync: { state: 'synced' },
    });
    expect(standing((await office.books()).Payments)).toMatchObject([
      { Amount: 100, Account: { Code: '850' }, Date: `/Date(${Date.UTC(2026, 6, 3)}+0000)/` },
    ]);
  });

  test.concurrent('waits for a reconciled payment, and says what to do', async () => {
    const { office, invoice } = await paidInvoice();
    const [{ PaymentID: id }] = (await office.books()).Payments;
    await office.control('reconcile', { id });
    await adjust(office, invoice, 12_000);
    expect((await office.settled(invoice)).xero_sync).toMatchObject({
      state: 'refused',
      message: expect.stringContaining('reconciled'),
    });
    const finding = (await office.findings()).find(({ payment_id }) => !payment_id);
    expect(finding).toMatchObject({
      kind: 'xero_payment_reconciled',
      remedy: expect.stringContaining('Unreconcile'),
    });
    expect(await office.inXero(invoice)).toMatchObject({ Total: 100, Status: 'PAID' });

    await office.control('reconcile', { id, reconciled: false });
    await office.org.post(`/v1/findings/${finding.id}/fix`);
    await office.expectAgreement();
  });

  test.concurrent('lifts no payment while a credit that it cannot follow is in the way', async () => {
    const office = await Office.open(fleet);
    const invoice = await office.invoice(10_000);
    await office.markPaid(invoice, 2000);
    const sent = await office.settled(invoice);
    await office.faults({ webhooks: 'drop' });
    const { allocationPath } = await office.creditInXero(sent, 80);
    await adjust(office, invoice, 5000);
    await office.sweep();
    const { Payments } = await office.books();
    await office.sweep();
    expect((await office.books()).Payments).toEqual(Payments);
    expect(await office.findingKinds()).toContain('xero_settled_differently');

    await office.faults({});
    await office.org.xero.delete(allocationPath);
    await office.expectAgreement();
  });

  test.concurrent('leaves it whole behind a new lock date, and goes on once that is lifted', async () => {
    const { office, invoice } = await paidInvoice();
    await office.control('lock-dates', { period: TODAY });
    await adjust(office, invoice, 12_000);
    await fleet.settle();
    expect(new Set(await office.findingKinds())).toEqual(new Set(['xero_period_locked']));
    expect(await office.inXero(invoice)).toMatchObject({ Total: 100, Status: 'PAID' });
    await office.control('lock-dates', { period: '' });
    await office.sweep();
    await office.expectAgreement();
  });
});

describe('what is edited in Xero', () => {
  test.concurrent('a reference and a total are put back', async () => {
    const office = await Office.open(fleet);
    const invoice = await office.synced(10_000);
    const LineItems = [{ Description: 'Mine', Quantity: 1, UnitAmount: 5, AccountCode: '200' }];
    await office.org.xero.post(`/Invoices/${invoice.xero_id}`, {
      Invoices: [{ Reference: 'Mine', LineItems }],
    });
    await office.expectAgreement();
    expect(await office.inXero(invoice)).toMatchObject({ Reference: 'Harbour Works #1', Total: 100 });
  });

  test.concurrent('the backfill repairs references after the prefix changes, paid ones too', async () => {
    const { office } = await paidInvoice();
    await office.synced(500, { reference: 'PO 7' });
    await office.org.patch('/v1/settings', { reference_prefix: 'Quay' });
    const env = { TIEOUT_URL: fleet.url, TIEOUT_API_KEY: office.org.key };
    const preview = await runCli(['backfill-references', '--dry-run', '--json'], env);
    expect(JSON.parse(preview.stdout)).toEqual({ checked: 2, to_repair: 2, locked: 0 });
    await office.org.post(`${CONNECTION}/backfill-references`);
    await office.expectAgreement();
    const references = (await office.books()).Invoices.map(({ Reference }) => Reference);
    expect(references.sort()).toEqual(['Quay #1', 'Quay #2 — PO 7']);
  });
});

describe('a void', () => {
  test.concurrent('is in Xero by the time that it answers', async () => {
    const office = await Office.open(fleet);
    const invoice = await office.synced(10_000);
    await office.faults({ latency_ms: 300 });
    expect((await voidHere(office, invoice)).xero_sync.state).toBe('synced');
    expect((await office.inXero(invoice)).Status).toBe('VOIDED');
  });

  test.concurrent('takes off an allocation whose reply was lost', async () => {
    const office = await Office.open(fleet);
    const invoice = await office.synced(10_000);
    await office.spoil({ kind: 'disconnect', when: 'after', method: 'PUT', path: '/Allocations' });
    await office.spoil({ kind: 'error', method: 'GET', path: '/CreditNotes/', times: 1000 });
    await office.org.post('/v1/credit-notes', { invoice_id: invoice.id, lines: [line(156)] });
    await eventually(async () => (await office.inXero(invoice)).AmountCredited);
    await voidHere(office, invoice);
    await office.faults({});
    await office.sweep();
    await office.expectAgreement();
  });

  test.concurrent("behind Xero's lock date is a credit note dated today", async () => {
    const office = await Office.open(fleet);
    const invoice = await office.synced(10_000, { issue_date: '2026-06-10' });
    await office.control('lock-dates', { period: '2026-06-30' });
    await office.sweep();
    expect((await voidHere(office, invoice)).xero_sync.state).toBe('synced');
    const { Invoices, CreditNotes } = await office.books();
    expect(Invoices).toMatchObject([{ Status: 'PAID', AmountCredited: 100 }]);
    expect(CreditNotes).toMatchObject([{ Date: `/Date(${Date.parse(TODAY)}+0000)/` }]);
  });
});

describe('card money', () => {
  test.concurrent('passes through clearing: the surcharge is income, fees are spent and the payout is a transfer', async () => {
    const office = await Office.open(fleet, { settings: { surcharge_percent: 2 } });
    const { org } = office;
    const payment = await office.payByCard(await office.invoice(10_000));
    await org.post(`/v1/payments/${payment.id}/refund`, { amount_minor: 1000, reason: 'Goodwill' });
    await office.expectAgreement();
    await fleet.stripe.post('/payouts', { account: org.stripeAccountId });
    await office.expectAgreement();
    // The fee is 2.9% of 102.00, plus 0.30.
    const paidOut = 10_200 - 326 - 1000;
    const balances = await Promise.all(['090', '091', '404', '260'].map((code) => office.balance(code)));
    expect(balances).toEqual([paidOut, 0, 326, -200]);
    const { BankTransfers, BankTransactions } = await office.books();
    const [[payout], [refund]] = await Promise.all(
      ['/v1/payouts', '/v1/refunds'].map((path) => org.list(path)),
    );
    expect(BankTransfers.map(({ Amount, Date: date }) => [cents(Amount), date])).toEqual([
      [paidOut, `/Date(${Date.parse(payout.arrival_date)}+0000)/`],
    ]);
    expect(BankTransactions.find(({ Type }) => Type === 'RECEIVE').LineItems).toMatchObject([
      { TaxType: 'NONE' },
    ]);
    expect([payout.xero_sync.state, refund.xero_sync.state]).toEqual(['synced', 'synced']);
  });

  test.concurrent('keeps both clearing balances equal through a dispute, a stray charge and a failed payout', async () => {
    const office = await Office.open(fleet);
    const { org } = office;
    const account = org.stripeAccountId;
    await office.payByCard(await office.invoice(50_000));
    const { stripe_payment_intent_id: payment_intent } = await office.payByCard(await office.invoice(8000));
    const dispute = await fleet.stripe.post('/disputes', { payment_intent });
    await fleet.stripe.post('/charges', { account, amount: 4000 });
    await fleet.stripe.post('/balance_transactions', { account, amount: -250, type: 'stripe_fee' });
    const payout = await fleet.stripe.post('/payouts', { account });
    await office.expectAgreement();
    await fleet.stripe.post(`/disputes/${dispute.id}/close`, { status: 'lost' });
    await fleet.stripe.post(`/payouts/${payout.id}/fail`);
    await office.expectAgreement();
    const [lost] = await org.list('/v1/disputes');
    await org.post(`/v1/disputes/${lost.id}/resolve`, { outcome: 'owed_again' });
    await office.expectAgreement();
    expect(await office.balance('091')).toBe(payout.amount);
    expect(await office.balance('850')).toBe(await office.ledger('SUSPENSE'));
  });
});

test('a void stands while Xero is down, says so, and is pushed later', async () => {
  const office = await Office.open(fleet);
  const invoice = await office.synced(10_000);
  await office.faults({ down: true });
  expect(await voidHere(office, invoice)).toMatchObject({
    status: 'void',
    xero_sync: { state: 'pending', message: expect.stringContaining('will be sent later') },
  });
  await office.faults({ down: false });
  await office.catchUp();
  expect((await office.inXero(invoice)).Status).toBe('VOIDED');
});

test('a worker that dies with a payment unanswered does not send it twice', async () => {
  const office = await Office.open(fleet);
  const invoice = await office.synced(10_000);
  await office.spoil({ kind: 'hang', when: 'after', method: 'PUT', path: '/Payments' });
  await office.markPaid(invoice, 3000);
  await eventually(async () => (await office.books()).Payments.length);
  await fleet.kill('xero-sync');
  await office.expectAgreement();
  expect((await office.books()).Payments).toHaveLength(1);
});

test('an adjustment that is cut off before its overpayment resumes once that can no longer arrive', () =>
  adjustAndCutOff('before', 'PUT', '/BankTransactions', (office) => office.catchUp()));
