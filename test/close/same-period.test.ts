import type { Json } from '../support/api.ts';
import { useFleet } from '../support/fleet.ts';
import { cents, line, Office, standing } from '../xero/support.ts';
import { bankLine, importLines, kindsAndAmounts, MARCH, paymentOf } from './support.ts';

/** Every office does its March on the 30th. The clock then moves to 6 April, once, and each test goes on from there. */
const fleet = useFleet({ now: '2031-03-30T09:00:00Z' });
const APRIL = { from: '2031-04-01', to: '2031-04-30' };

const NAMES = [
  'plain',
  'adjusted',
  'edited',
  'redated',
  'locked',
  'closed',
  'stray',
  'deposit',
  'loose',
  'migrated',
  'undone',
  'lockedThere',
  'returned',
  'overpaid',
  'wholeDeposit',
  'credited',
  'carried',
  'suspense',
];
const offices: Record<string, { office: Office; first: Json; second: Json }> = {};

const taxed = (net: number) => [line(net, { tax_code: 'VAT' })];
const check = ({ org }: Office, period = MARCH) => org.post('/v1/reconciliations', period);
const close = ({ org }: Office, { id }: Json, body = {}) =>
  org.request('POST', `/v1/reconciliations/${id}/close`, body);
const columns = ({ comparison }: Json) =>
  Object.fromEntries(comparison.map((row) => [row.label, [row.tieout_minor, row.xero_minor]]));
const reviewed = ({ steps }: Json) => steps.flatMap((step) => step.review);
const dayOf = (row: Json) => new Date(Number(/\d+/.exec(row.Date)?.[0])).toISOString().slice(0, 10);

function editInXero(office: Office, invoice: Json, change: Json) {
  const body = { Invoices: [change] };
  return office.control('act', { method: 'POST', path: `/Invoices/${invoice.xero_id}`, body });
}
const xeroLine = (UnitAmount: number, TaxType = 'VAT') => ({
  LineItems: [{ Description: 'Desk', Quantity: 1, UnitAmount, AccountCode: '200', TaxType }],
});

async function matchLine({ org }: Office, text: string, body: Json) {
  const found = await bankLine(org, text);
  if (found.status !== 'matched') await org.post(`/v1/bank-lines/${found.id}/match`, body);
}

/** 1,200.00 from January, which Xero already holds. */
async function writeOffOpeningItem({ org }: Office) {
  const dates = { Date: '2031-01-15', DueDate: '2031-01-29' };
  const old = {
    Type: 'ACCREC',
    Contact: { Name: 'Old Tenant' },
    InvoiceNumber: 'OLD-1',
    Status: 'AUTHORISED',
  };
  const [{ InvoiceID }] = (
    await org.xero.put('/Invoices', { Invoices: [{ ...old, ...dates, ...xeroLine(1000) }] })
  ).Invoices;
  await org.post('/v1/companies', { name: 'Old Tenant' });
  await org.post(
    '/v1/imports/opening-items',
    `company,number,issue_date,due_date,amount,xero_invoice_id\nOld Tenant,OLD-1,2031-01-15,2031-01-29,1200.00,${InvoiceID}`,
  );
  const { id } = (await org.list('/v1/invoices')).find(({ number }) => number === 'OLD-1');
  await org.post(`/v1/invoices/${id}/write-off`, { reason: 'Gone' });
}

async function marchInXero(office: Office) {
  const { Invoices, CreditNotes, Payments, BankTransactions } = await office.books();
  return standing([...Invoices, ...CreditNotes, ...Payments, ...BankTransactions])
    .filter((row) => dayOf(row) <= MARCH.to)
    .map((row) => [dayOf(row), row.Total ?? row.Amount])
    .sort();
}

/** In each of these offices, credit settles an invoice in March. */
async function allocateCredit() {
  const { overpaid, wholeDeposit, credited } = offices;
  await importLines(overpaid.office.org, [['2031-03-30', 'ON ACCOUNT', '700.00']]);
  await matchLine(overpaid.office, 'ON ACCOUNT', { company_id: overpaid.office.company.id });
  await importLines(wholeDeposit.office.org, [['2031-03-30', 'TOO MUCH', '1250.00']]);
  await matchLine(wholeDeposit.office, 'TOO MUCH', { invoice_ids: [wholeDeposit.first.id] });
  const goodwill = { company_id: credited.office.company.id, lines: taxed(25_000), reason: 'Goodwill' };
  await credited.office.org.post('/v1/credit-notes', goodwill);
  const { org, company } = offices.carried.office;
  await org.post('/v1/credit-notes', { ...goodwill, company_id: company.id });
  for (const { office, second } of [overpaid, wholeDeposit, credited])
    await office.org.request('POST', `/v1/invoices/${second.id}/apply-credit`);
}

beforeAll(async () => {
  await fleet.xero.post('/switches', { minute_limit: 100_000 });
  await Promise.all(
    NAMES.map(async (name) => {
      const office = await Office.open(fleet, { tax_rates: [{ code: 'VAT', percent: 20 }] });
      offices[name] = {
        office,
        first: await office.invoice(taxed(100_000)),
        second: await office.invoice(taxed(50_000)),
      };
    }),
  );
  const { plain, closed } = offices;
  await plain.office.payByCard(plain.first);
  await plain.office.org.post('/v1/credit-notes', {
    invoice_id: plain.second.id,
    amount_minor: 12_000,
    reason: 'Noise',
  });
  await plain.office.invoice([line(30_000, { kind: 'deposit' })]);
  await fleet.settle();
  await fleet.stripe.post('/payouts', { account: plain.office.org.stripeAccountId });
  await importLines(closed.office.org, [['2031-03-30', `KAURI ${closed.first.number}`, '1200.00']]);
  const { office, first, second } = offices.undone;
  await office.payByCard(first);
  await office.payByCard(second);
  const refunding = { amount_minor: 6000, reason: 'No heating' };
  await office.org.post(`/v1/payments/${(await paymentOf(office.org, second)).id}/refund`, refunding);
  const third = await office.invoice(taxed(10_000));
  await office.org.post('/v1/credit-notes', { invoice_id: third.id, amount_minor: 2400, reason: 'Goodwill' });
  const { lockedThere, returned } = offices;
  await lockedThere.office.markPaid(lockedThere.first, 120_000);
  await lockedThere.office.payByCard(lockedThere.second);
  const { id: byCard } = await paymentOf(lockedThere.office.org, lockedThere.second);
  await lockedThere.office.org.post(`/v1/payments/${byCard}/refund`, refunding);
  await importLines(returned.office.org, [['2031-03-30', 'HOLDING GROUP', '1850.00']]);
  await matchLine(returned.office, 'HOLDING GROUP', { invoice_ids: [returned.first.id, returned.second.id] });
  await writeOffOpeningItem(returned.office);
  await allocateCredit();
  await fleet.settle();
  await fleet.setClock('2031-04-06T09:00:00Z');
  for (const each of Object.values(offices)) {
    each.first = await each.office.settled(each.first);
    each.second = await each.office.settled(each.second);
  }
}, 360_000);

test("the report sets each figure beside Xero's, and explains a payout on its way", async () => {
  const { office } = offices.plain;
  const report = await check(office);
  expect(report).toMatchObject({ ok: true, findings: [] });
  // The fee is 2.9% of 1,200.00 + 0.30 = 35.10. The payout left on 30 March and reached the bank in April.
  expect(columns(report)).toEqual({
    'Sales at 20%': [140_000, 140_000],
    'Tax at 20%': [28_000, 28_000],
    'Credit notes and write-offs': [12_000, 12_000],
    'Receipts, less refunds': [120_000, 120_000],
    'Movement in Stripe clearing': [0, 116_490],
    'Movement in suspense': [0, 0],
    'Owed on the last day, less unused credit': [78_000, 78_000],
    'Deferred revenue on the last day': [0, 0],
    'Zero-rated and exempt sales in the return': [0, 0],
    'Tax on surcharges and other Stripe items': [0, 0],
    "Tax claimed on Stripe's fees": [0, 0],
  });
  expect(report.comparison.flatMap((row) => row.explanations)).toMatchObject([
    { cause: 'payout_on_its_way', amount_minor: -116_490, ok: true },
  ]);
  const csv = await office.org.get(`/v1/reconciliations/${report.id}/csv`);
  expect(csv).toMatch(/comparison,.*Tax at 20%.*USD,0\.00,280\.00,280\.00/);
  expect((await office.org.request('GET', `/v1/reconciliations/${report.id}/pdf`)).status).toBe(200);
});

test('an adjustment and a void in April change March alike on both sides', async () => {
  const { office, first, second } = offices.adjusted;
  await office.org.post(`/v1/invoices/${first.id}/adjust`, { reason: 'Less', lines: taxed(60_000) });
  await office.org.post(`/v1/invoices/${second.id}/void`, { reason: 'Twice' });
  const report = await check(office);
  expect(columns(report)).toMatchObject({ 'Sales at 20%': [60_000, 60_000], 'Tax at 20%': [12_000, 12_000] });
  expect(report.ok).toBe(true);
});

test('a void that the first release posted in April fails both months, until it is dismissed', async () => {
  const { office, second } = offices.adjusted;
  // The ledger takes no edits, so the void is moved by two entries: one undoes it in March, one posts it in April.
  const columnsKept =
    'organization_id, entry_kind, source_id, amount_minor, currency, company_id, invoice_id, tax_code, tax_percent, created_at';
  for (const [accounts, day] of [
    ['credit_account, debit_account', '2031-03-30'],
    ['debit_account, credit_account', '2031-04-06'],
  ]) {
    await fleet.sql(
      `insert into ledger (${columnsKept}, entry_id, debit_account, credit_account, event_date, posting_date)
      select ${columnsKept}, 'ent_old', ${accounts}, $2, $2 from ledger
      where source_id = $1 and entry_kind = 'void' and entry_id <> 'ent_old'`,
      [second.id, day],
    );
  }
  const march = await check(office);
  expect(columns(march)).toMatchObject({ 'Tax at 20%': [22_000, 12_000] });
  expect(march).toMatchObject({
    ok: false,
    findings: [{ kind: 'xero_period_differs', invoice_id: second.id, fix: null }],
  });
  expect(march.findings[0].figures.rows).toContainEqual(
    expect.objectContaining({
      label: 'Tax at 20%',
      tieout_minor: 10_000,
      other_minor: 0,
      difference_minor: 10_000,
    }),
  );
  expect((await check(office, APRIL)).ok).toBe(false);
  await office.org.post(`/v1/findings/${march.findings[0].id}/dismiss`, { note: 'In the April return' });
  const accepted = await check(office);
  expect(accepted.ok).toBe(true);
  expect(accepted.comparison.find((row) => row.figure === 'tax').explanations).toMatchObject([
    { cause: 'timing', amount_minor: 10_000, ok: true },
  ]);
});

test('an edit that the check finds is put back before it passes, and leaves a trace', async () => {
  const { office, first } = offices.edited;
  await office.faults({ webhooks: 'drop' });
  await editInXero(office, first, xeroLine(900));
  const report = await check(office);
  expect(cents((await office.inXero(first)).Total)).toBe(120_000);
  expect(report.ok).toBe(true);
  expect(columns(report)).toMatchObject({ 'Tax at 20%': [30_000, 30_000] });
  const trace = {
    description: expect.stringMatching(/total from .*1,200\.00 to .*1,080\.00/),
    amount_minor: 12_000,
  };
  expect(reviewed(report).filter(({ kind }) => kind === 'edit_put_back')).toMatchObject([trace]);
  const { data } = await office.org.get(`/v1/invoices/${first.id}/trail`);
  expect(data.filter(({ kind }) => kind === 'edited_in_xero')).toMatchObject([trace]);
});

test.each([
  ['another date', { Date: '2031-04-02' }, 'timing'],
  ['another tax rate and the same total', xeroLine(1200, 'NONE'), 'differs'],
])('an invoice given %s in Xero fails the check, and its fix puts it back', async (_what, change, cause) => {
  const { office, first } = offices.redated;
  await editInXero(office, first, change);
  const report = await check(office);
  expect(columns(report)).toMatchObject({ 'Tax at 20%': [30_000, 10_000] });
  expect(report.comparison.find((row) => row.figure === 'tax').explanations).toMatchObject([
    { cause, ok: false },
  ]);
  expect(await office.org.post(`/v1/findings/${report.findings[0].id}/fix`)).toMatchObject({
    status: 'resolved',
  });
  expect((await check(office)).ok).toBe(true);
});

test('an edit behind a lock date fails the check, with both figures and no fix', async () => {
  const { office, first } = offices.locked;
  await office.faults({ webhooks: 'drop' });
  await editInXero(office, first, xeroLine(900));
  await office.control('lock-dates', { period: '2031-03-31' });
  const report = await check(office);
  const figures = {
    other_side: 'Xero',
    rows: [{ tieout_minor: 120_000, other_minor: 108_000, difference_minor: 12_000 }],
  };
  expect(report).toMatchObject({ ok: false, findings: [{ kind: 'xero_period_locked', fix: null, figures }] });
  expect((await close(office, report)).body.code).toBe('open_findings');
  // What was owed at the end of April differs too, so April cannot pass.
  expect(await check(office, APRIL)).toMatchObject({ ok: false, findings: [{ id: report.findings[0].id }] });
});

test('a dismissed difference fails the check again once it has changed', async () => {
  const { office, first } = offices.locked;
  const [{ id }] = await office.findings();
  await office.org.post(`/v1/findings/${id}/dismiss`, { note: 'Agreed' });
  expect((await check(office)).ok).toBe(true);
  // The total stays at 1,080.00, but its tax goes.
  await office.control('lock-dates', { period: '' });
  await editInXero(office, first, xeroLine(1080, 'NONE'));
  await office.control('lock-dates', { period: '2031-03-31' });
  expect(await check(office)).toMatchObject({ ok: false, findings: [{ id, status: 'open' }] });
});

test("what is undone behind Xero's own lock date is undone in April, and stays so when the lock is lifted", async () => {
  const { office, first } = offices.lockedThere;
  const { org } = office;
  const asLocked = await marchInXero(office);
  await office.control('lock-dates', { period: '2031-03-31' });
  await office.sweep();
  await org.request('DELETE', `/v1/payments/${(await paymentOf(org, first)).id}`);
  await fleet.stripe.post(`/refunds/${(await org.list('/v1/refunds'))[0].stripe_refund_id}/fail`);
  await fleet.settle();
  expect(await office.findings()).toEqual([]);
  await office.control('lock-dates', { period: '' });
  await office.markPaid(first, 50_000);
  const april = await check(office, APRIL);
  expect(kindsAndAmounts(april.findings)).toEqual([['refund_failed', 6000]]);
  // 1,200.00 undone, the refund of 60.00 back as credit, and 500.00 paid.
  expect(columns(april)).toMatchObject({
    'Receipts, less refunds': [-64_000, -64_000],
    'Owed on the last day, less unused credit': [64_000, 64_000],
  });
  expect(await marchInXero(office)).toEqual(asLocked);
});

describe("credit that was allocated behind Xero's own lock date", () => {
  async function lock(office: Office, period = MARCH.to) {
    await office.control('lock-dates', { period });
    await office.sweep();
  }
  /** What is due on Xero's invoices, and what is left of its credit. */
  async function dueAndCredit(office: Office) {
    const { Invoices, CreditNotes, Overpayments } = await office.books();
    const total = (rows: Json[], field: string) =>
      standing(rows).reduce((sum, row) => sum + cents(row[field]), 0);
    return [total(Invoices, 'AmountDue'), total([...CreditNotes, ...Overpayments], 'RemainingCredit')];
  }
  async function expectBothMonthsToPass(office: Office) {
    for (const period of [APRIL, MARCH])
      expect(await check(office, period)).toMatchObject({ ok: true, findings: [] });
    expect([await office.findings(), await office.balance('850')]).toEqual([[], 0]);
  }

  test.each([
    ['overpaid', 'ON ACCOUNT', [120_000, 10_000]],
    ['wholeDeposit', 'TOO MUCH', [55_000, 0]],
  ])('is undone in April with the payment that it came from: %s', async (name, text, inMarch) => {
    const { office, second } = offices[name];
    const asLocked = await marchInXero(office);
    expect(await dueAndCredit(office)).toEqual(inMarch);
    await lock(office);
    const { id } = await bankLine(office.org, text);
    await office.org.post(`/v1/bank-lines/${id}/unmatch`);
    await office.org.post(`/v1/bank-lines/${id}/ignore`, { note: 'Not ours' });
    await expectBothMonthsToPass(office);
    expect([await dueAndCredit(office), await office.balance('090')]).toEqual([[180_000, 0], 0]);

    await lock(office, '2031-04-05');
    await office.markPaid(second, 60_000);
    await expectBothMonthsToPass(office);
    await lock(office, '');
    await office.sweep(true);
    expect([await dueAndCredit(office), await office.findings()]).toEqual([[120_000, 0], []]);
    expect(await marchInXero(office)).toEqual(asLocked);
  });

  test("is no obstacle to using March's credit on March's invoice in April, or to voiding that invoice", async () => {
    const { office, first, second } = offices.carried;
    await lock(office);
    // That takes two allocations in Xero, and the push is cut off between them.
    await office.spoil({ kind: 'rate_limit', when: 'before', method: 'PUT', path: '/Allocations', skip: 1 });
    await office.org.post(`/v1/invoices/${second.id}/apply-credit`);
    await expectBothMonthsToPass(office);
    expect([(await office.inXero(second)).AmountDue, await dueAndCredit(office)]).toEqual([
      300,
      [150_000, 0],
    ]);
    await office.org.post(`/v1/invoices/${second.id}/void`, { reason: 'Twice' });
    await office.org.request('POST', `/v1/invoices/${first.id}/apply-credit`);
    await expectBothMonthsToPass(office);
    expect(await dueAndCredit(office)).toEqual([90_000, 0]);
  });

  test('comes back when its invoice is voided, and can be used again and refunded', async () => {
    const { office, first, second } = offices.credited;
    const { org } = office;
    await lock(office);
    await org.post(`/v1/invoices/${second.id}/void`, { reason: 'Twice' });
    await expectBothMonthsToPass(office);
    expect(await dueAndCredit(office)).toEqual([120_000, 30_000]);
    const { id } = (await org.list('/v1/credit-notes')).find(({ reason }) => reason === 'Goodwill');
    await org.post(`/v1/credit-notes/${id}/refund`, { amount_minor: 10_000 });
    await org.post(`/v1/invoices/${first.id}/apply-credit`);
    await expectBothMonthsToPass(office);
    expect([await dueAndCredit(office), await office.balance('090')]).toEqual([[100_000, 0], -10_000]);
  });
});

test("suspense is set beside Xero's, and an item that was moved out of it there is a finding", async () => {
  const { office, first } = offices.suspense;
  const { org } = office;
  const suspense = (report: Json) => report.comparison.find((row) => row.figure === 'suspense');
  await fleet.stripe.post('/charges', {
    account: org.stripeAccountId,
    amount: 5000,
    description: 'Cafe till',
  });
  await office.payByCard(first);
  await fleet.stripe.post('/disputes', {
    charge: (await paymentOf(org, first)).stripe_charge_id,
    amount: 7000,
  });
  await org.post('/v1/payouts/sync');
  await fleet.settle();
  // This chart has no account for disputed funds, so Xero's suspense holds those too.
  expect(suspense(await check(office, APRIL))).toMatchObject({
    tieout_minor: 5000,
    xero_minor: -2000,
    explanations: [{ cause: 'shares_suspense', amount_minor: 7000, ok: true }],
  });
  expect(await office.balance('850')).toBe(2000);

  const till = (await office.books()).BankTransactions.find(({ Total }) => Total === 50);
  await org.xero.post(`/BankTransactions/${till.BankTransactionID}`, {
    BankTransactions: [xeroLine(50, 'NONE')],
  });
  expect(suspense(await check(office, APRIL)).explanations[0]).toMatchObject({
    cause: 'differs',
    amount_minor: 5000,
    ok: false,
  });
  expect(kindsAndAmounts(await office.findings())).toEqual([['xero_period_differs', 5000]]);
});

test('a fix that Xero refuses says so, and one that works closes its finding', async () => {
  const { office } = offices.edited;
  const stranger = {
    Type: 'ACCREC',
    Contact: { Name: 'Stranger' },
    InvoiceNumber: 'INV-000003',
    ...xeroLine(5),
  };
  const [theirs] = (await office.org.xero.put('/Invoices', { Invoices: [stranger] })).Invoices;
  await office.synced(700);
  const [{ id }] = await office.findings();
  const refused = await office.org.request('POST', `/v1/findings/${id}/fix`);
  expect(refused).toMatchObject({ status: 409, body: { code: 'fix_failed' } });
  await editInXero(office, { xero_id: theirs.InvoiceID }, { InvoiceNumber: 'OTHER-1' });
  expect(await office.org.post(`/v1/findings/${id}/fix`)).toMatchObject({ status: 'resolved' });
});

test("a stranger's invoice is explained, and a stranger's money in clearing is a finding", async () => {
  const { office } = offices.stray;
  const dated = { Contact: { Name: 'Stranger' }, Date: '2031-03-30', Status: 'AUTHORISED' };
  await office.org.xero.put('/Invoices', {
    Invoices: [{ ...dated, Type: 'ACCREC', DueDate: dated.Date, ...xeroLine(10) }],
  });
  const explained = await check(office);
  expect(explained.ok).toBe(true);
  expect(explained.comparison[0]).toMatchObject({
    xero_minor: 151_000,
    explanations: [{ cause: 'not_ours', amount_minor: -1000 }],
  });
  await office.org.xero.put('/BankTransactions', {
    BankTransactions: [{ ...dated, Type: 'RECEIVE', BankAccount: { Code: '091' }, ...xeroLine(25, 'NONE') }],
  });
  expect(kindsAndAmounts((await check(office)).findings)).toEqual([['xero_period_differs', 2500]]);
});

test('a check that could not read Xero neither passes nor closes, even with its finding dismissed', async () => {
  const { office } = offices.plain;
  await office.control('disconnect');
  await check(office);
  for (const { id } of await office.findings())
    await office.org.post(`/v1/findings/${id}/dismiss`, { note: 'Later' });
  const report = await check(office);
  expect(report).toMatchObject({ ok: false, finding_count: 0, comparison: [] });
  expect((await close(office, report)).body.code).toBe('reconciliation_incomplete');
});

describe('once March is closed', () => {
  let before: Json;

  test('a payment dated in it goes to Xero on the first open day', async () => {
    const { office, second } = offices.closed;
    expect((await close(office, await check(office))).status).toBe(200);
    before = await marchInXero(office);
    await office.markPaid(second, 60_000, { paid_at: '2031-03-31T12:00:00Z' });
    await office.expectAgreement();
    expect((await office.inXero(second)).Payments.map(dayOf)).toEqual(['2031-04-01']);
    expect((await check(office, APRIL)).ok).toBe(true);
  });

  test('undoing one of its bank matches leaves it as it was in Xero', async () => {
    const { office } = offices.closed;
    await office.org.post(`/v1/bank-lines/${(await bankLine(office.org, 'KAURI')).id}/unmatch`);
    await fleet.settle();
    expect(await marchInXero(office)).toEqual(before);
    expect(await office.findings()).toEqual([]);
    // The 1,200.00 is owed again and has left the bank, in April. The late 600.00 stays.
    expect([await office.balance('610'), await office.balance('090'), await office.balance('850')]).toEqual([
      await office.ledger('ACCOUNTS_RECEIVABLE'),
      60_000,
      0,
    ]);
  });

  test('a payment after that settles the debt in Xero too, and both months tie out', async () => {
    const { office, first } = offices.closed;
    await office.org.post(`/v1/bank-lines/${(await bankLine(office.org, 'KAURI')).id}/ignore`, {
      note: 'Returned',
    });
    await office.markPaid(first, 120_000);
    expect(await check(office, APRIL)).toMatchObject({ ok: true, findings: [] });
    expect(await check(office)).toMatchObject({ ok: true, findings: [] });
    expect(standing((await office.books()).Invoices).map(({ AmountDue }) => AmountDue)).toEqual([0, 0, 0]);
  });

  test('a lost dispute and a failed refund are undone in April, and a credit note cannot be voided', async () => {
    const { office, first, second } = offices.undone;
    const { org } = office;
    expect((await close(office, await check(office))).status).toBe(200);
    const asClosed = await marchInXero(office);
    const [refund] = await org.list('/v1/refunds');
    await fleet.stripe.post(`/refunds/${refund.stripe_refund_id}/fail`);
    const goodwill = (await org.list('/v1/credit-notes')).find(({ reason }) => reason === 'Goodwill');
    expect((await org.request('POST', `/v1/credit-notes/${goodwill.id}/void`)).body.code).toBe(
      'period_locked',
    );
    const dispute = await fleet.stripe.post('/disputes', {
      charge: (await paymentOf(org, first)).stripe_charge_id,
      amount: 70_000,
    });
    await fleet.stripe.post(`/disputes/${dispute.id}/close`, { status: 'lost' });
    await fleet.settle();
    await org.post(`/v1/disputes/${(await org.list('/v1/disputes'))[0].id}/resolve`, {
      outcome: 'owed_again',
    });
    await fleet.settle();
    await org.request('POST', `/v1/invoices/${first.id}/apply-credit`);
    const april = await check(office, APRIL);
    expect(await office.findings()).toEqual([]);
    expect(april.comparison.filter((row) => row.difference_minor !== 0)).toEqual([]);
    expect(await marchInXero(office)).toEqual(asClosed);
    expect((await office.settled(second)).xero_sync.state).toBe('synced');
  });

  test("an opening item's write-off is no sale, and a deposit for two invoices is returned in April", async () => {
    const { office } = offices.returned;
    const march = await check(office);
    expect(columns(march)).toEqual({
      'Sales at 20%': [150_000, 150_000],
      'Tax at 20%': [30_000, 30_000],
      'Credit notes and write-offs': [120_000, 120_000],
      'Receipts, less refunds': [185_000, 185_000],
      'Movement in Stripe clearing': [0, 0],
      'Movement in suspense': [0, 0],
      'Owed on the last day, less unused credit': [-5000, -5000],
      'Deferred revenue on the last day': [0, 0],
      'Zero-rated and exempt sales in the return': [0, 0],
      'Tax on surcharges and other Stripe items': [0, 0],
      "Tax claimed on Stripe's fees": [0, 0],
    });
    expect((await close(office, march)).status).toBe(200);
    const asClosed = await marchInXero(office);
    const deposit = await bankLine(office.org, 'HOLDING GROUP');
    await importLines(office.org, [['2031-04-02', 'RETURNED ITEM', '-1850.00']]);
    await matchLine(office, 'RETURNED ITEM', { returns_id: deposit.id });
    const april = await check(office, APRIL);
    expect(april.ok).toBe(true);
    expect(columns(april)).toMatchObject({
      'Receipts, less refunds': [-185_000, -185_000],
      'Owed on the last day, less unused credit': [180_000, 180_000],
    });
    expect(await marchInXero(office)).toEqual(asClosed);
    expect([await office.balance('090'), await office.balance('850')]).toEqual([0, 0]);
  });

  test('a payment that Xero holds in two pieces is undone after a second close', async () => {
    const { office, first } = offices.redated;
    const { org } = office;
    const payAndClose = async (amount: number, day: string) => {
      const { id } = await office.markPaid(first, amount, { paid_at: `${day}T12:00:00Z` });
      expect((await close(office, await check(office, { from: MARCH.from, to: day }))).status).toBe(200);
      await org.delete(`/v1/payments/${id}`);
      await fleet.settle();
    };
    await payAndClose(50_000, '2031-03-31');
    // 700.00 of this goes to the invoice in Xero, and 500.00 to the one that brought the first payment's debt back.
    await payAndClose(120_000, '2031-04-02');
    await office.markPaid(first, 120_000);
    expect(await check(office, APRIL)).toMatchObject({ ok: true, findings: [] });
    const due = standing((await office.books()).Invoices).map(({ AmountDue }) => AmountDue);
    expect(due.filter(Boolean)).toEqual([600]);
    expect([await office.balance('090'), await office.balance('850')]).toEqual([120_000, 0]);
  });

  test('an invoice whose payment was undone after the close is corrected by credit note, even once March is reopened', async () => {
    const { office, first } = offices.returned;
    const { org } = office;
    const closed = (await org.list('/v1/reconciliations')).find(({ closed_at }) => closed_at);
    await org.post(`/v1/reconciliations/${closed.id}/reopen`, { reason: 'A late correction' });
    await org.post(`/v1/invoices/${first.id}/adjust`, { reason: 'Less', lines: taxed(60_000) });
    await org.post(`/v1/invoices/${offices.returned.second.id}/void`, { reason: 'Twice' });
    const april = await check(office, APRIL);
    expect(april.ok).toBe(true);
    expect(columns(april)).toMatchObject({
      'Tax at 20%': [-18_000, -18_000],
      'Owed on the last day, less unused credit': [72_000, 72_000],
    });
    expect(await office.balance('850')).toBe(0);
  });

  test("the bookkeeper's void of a March invoice is shown as counting in another period", async () => {
    const { office, second } = offices.redated;
    await office.voidInXero(second);
    const april = await check(office, APRIL);
    expect(april.findings).toMatchObject([{ kind: 'xero_period_differs', invoice_id: second.id, fix: null }]);
    expect(april.comparison.find((row) => row.figure === 'tax').explanations).toMatchObject([
      { cause: 'timing', amount_minor: -10_000, ok: false },
    ]);
  });

  test('the start date cannot move back into it', async () => {
    await offices.closed.office.org.patch('/v1/connections/xero', { start_date: '2031-03-15' });
    const { body } = await offices.closed.office.org.request('PATCH', '/v1/connections/xero', {
      start_date: null,
    });
    expect(JSON.stringify(body)).toMatch(/start_date.*closed through 2031-03-31/);
  });
});

test('an unmatched deposit stops a close, though it came after the check or lies in an earlier month', async () => {
  const { office } = offices.deposit;
  const report = await check(office);
  for (const [date, text] of [
    ['2031-03-12', 'LATE STATEMENT'],
    ['2031-02-12', 'EARLIER MONTH'],
  ]) {
    await importLines(office.org, [[date, text, '77.00']]);
    expect((await close(office, report)).body.code).toBe('open_findings');
    await office.org.post(`/v1/bank-lines/${(await bankLine(office.org, text)).id}/ignore`, { note: 'Sofa' });
  }
  expect((await close(office, report)).status).toBe(200);
});

test('days without a statement, drafts and unbilled days are listed for review', async () => {
  const { office } = offices.loose;
  await office.invoice(4200, { draft: true, issue_date: '2031-03-30' });
  const member =
    'company,email,location,plan,price,start_date\nRimu,pay@rimu.test,Quay,Desk,100.00,2031-03-20';
  await office.org.post('/v1/imports/memberships', member);
  await importLines(office.org, [['2031-03-12', 'RENT', '-5.00']], '?from=2031-03-05&to=2031-03-30');
  const report = await check(office);
  expect(report.ok).toBe(true);
  const listed = reviewed(report).filter(({ kind }) => !kind.includes('.'));
  expect(listed.map(({ description }) => description)).toEqual([
    'Rimu has not been billed from 2031-03-20',
    'A draft for Kauri Design, dated 2031-03-30, is not in the books',
    'No bank statement covers 2031-03-01 to 2031-03-04',
    'No bank statement covers 2031-03-31',
  ]);
});

test('an overpayment and migrated credit are for review, and the month closes', async () => {
  const { office, first, second } = offices.migrated;
  const credit = 'company,number,issue_date,due_date,amount\nKauri Design,OLD-7,2031-03-30,2031-03-30,-50.00';
  await office.org.post('/v1/imports/opening-items', credit);
  await office.org.post(`/v1/invoices/${first.id}/apply-credit`);
  const { checkout_session_id } = await office.org.post(`/v1/invoices/${second.id}/pay`);
  await fleet.stripe.post(`/checkout/${checkout_session_id}/complete`, { on_expire: true });
  await office.markPaid(second, 60_000);
  await fleet.settle();
  const report = await check(office, { from: MARCH.from, to: APRIL.to });
  expect(report).toMatchObject({ ok: true, findings: [] });
  expect(reviewed(report).map(({ kind }) => kind)).toEqual(
    expect.arrayContaining(['overpayment', 'xero_credit_to_allocate']),
  );
  expect((await close(office, await check(office))).status).toBe(200);
});
