import { useFleet } from '../support/fleet.ts';
import { NOTHING, netOf, openShop, totals } from './support.ts';

const fleet = useFleet({ now: '2027-04-10T12:00:00Z', only: ['invoice-generator'] });

/** April has 30 days, so the plan costs 100.00 a day. */
async function billedForApril(options = {}) {
  const shop = await openShop(fleet, options);
  const desk = await shop.join('2027-04-01', { price_minor: 300_000 });
  await shop.run('2027-04-01');
  const [invoice] = await shop.invoices();
  const act = (verb: string, body = {}) => shop.org.post(`/v1/invoices/${invoice.id}/${verb}`, body);
  return { ...shop, desk, invoice, act };
}

test.concurrent('a cancellation first reduces the invoice, and gives back its share of the tax', async () => {
  const shop = await billedForApril({
    tax_rates: [{ code: 'VAT', percent: 20 }],
    settings: { default_tax_code: 'VAT' },
  });
  expect(await shop.cancel(shop.desk, '2027-04-20')).toMatchObject({
    status: 'active',
    end_date: '2027-04-20',
    next_billing_date: null,
  });
  expect(await shop.run('2027-04-10')).toMatchObject({ invoices_created: 0, credit_notes_created: 1 });
  const [note] = await shop.creditNotes();
  expect(note).toMatchObject({
    invoice_id: shop.invoice.id,
    tax_minor: 20_000,
    total_minor: 120_000,
    remaining_minor: 0,
  });
  expect(await shop.invoices()).toMatchObject([{ amount_due_minor: 240_000 }]);
  const { lines } = await shop.org.get(`/v1/credit-notes/${note.id}/explanation`);
  expect(lines[0].memberships).toMatchObject([
    { owed_minor: 200_000, billed_before_minor: 300_000, spans: [{ fraction: '20/30' }] },
  ]);
  expect(await shop.run('2027-06-01')).toMatchObject(NOTHING);
});

test.concurrent('a downgrade of a paid period becomes credit, which the same run uses', async () => {
  const shop = await billedForApril();
  await shop.act('mark-paid', { amount_minor: 300_000, method: 'bank_transfer' });
  await shop.change(shop.desk, '2027-04-16', { price_minor: 150_000 });
  await shop.run('2027-05-01');
  expect(totals(await shop.creditNotes())).toEqual([75_000]);
  expect((await shop.invoices())[1]).toMatchObject({ total_minor: 150_000, amount_due_minor: 75_000 });
});

test.concurrent('a back-dated upgrade charges each billed period, and keeps a later price', async () => {
  const shop = await billedForApril();
  await shop.change(shop.desk, '2027-05-01', { price_minor: 310_000 });
  await shop.run('2027-05-01');
  const changed = await shop.change(shop.desk, '2027-04-21', { quantity: 2 });
  expect(changed).toMatchObject({
    quantity: 1,
    terms: [{ quantity: 1 }, { quantity: 2 }, { quantity: 2, price_minor: 310_000 }],
  });
  await shop.run('2027-05-02');
  expect(totals((await shop.invoices())[2].lines)).toEqual([100_000, 310_000]);
});

test.concurrent('a change made before the first run leaves the earlier periods to bill', async () => {
  const shop = await openShop(fleet);
  await shop.change(await shop.join('2027-01-01'), '2027-03-01', { quantity: 2 });
  expect(netOf(await shop.run('2027-03-01'))).toBe(400_000);
});

test.concurrent('a move credits one location and charges the other', async () => {
  const shop = await billedForApril();
  const south = await shop.org.post('/v1/locations', { name: 'South' });
  await shop.change(shop.desk, '2027-04-11', { location_id: south.id });
  await shop.run('2027-04-11');
  expect(await shop.creditNotes()).toMatchObject([{ location_id: null, total_minor: 200_000 }]);
  expect((await shop.invoices())[1]).toMatchObject({ location_id: south.id, total_minor: 200_000 });
});

test.concurrent('discounts end on their day, and a fixed one is prorated', async () => {
  const shop = await openShop(fleet);
  await shop.join('2027-04-01', {
    price_minor: 300_000,
    discount_percent: 10,
    discount_end_date: '2027-04-15',
  });
  await shop.join('2027-04-16', { price_minor: 30_000, quantity: 2, discount_minor: 1000 });
  expect(netOf(await shop.run('2027-04-16'))).toBe(135_000 + 150_000 + (30_000 - 500));
  expect(netOf(await shop.run('2027-05-01'))).toBe(300_000 + (60_000 - 1000));
});

test.concurrent('no edit of a plan or a setting reprices billed days', async () => {
  const shop = await billedForApril({
    tax_rates: [{ code: 'VAT', percent: 20 }],
    settings: { default_tax_code: 'VAT' },
  });
  await shop.org.patch(`/v1/plans/${shop.plan.id}`, { price_minor: 1, tax_code: 'NONE' });
  await shop.org.patch('/v1/settings', { prices_include_tax: true, billing_day: 15 });
  await shop.change(shop.desk, '2027-04-21', { quantity: 2 });
  await shop.run('2027-05-01');
  expect((await shop.invoices())[1].lines).toMatchObject([
    { amount_minor: 120_000, net_minor: 100_000, tax_minor: 20_000 },
    { service_start: '2027-05-01', amount_minor: 600_000, tax_minor: 0 },
  ]);
});

test.concurrent('a void waives its days: they are neither billed again nor credited', async () => {
  const shop = await billedForApril();
  await shop.act('void', { reason: 'Goodwill' });
  await shop.cancel(shop.desk, '2027-04-15');
  expect(await shop.run('2027-04-16')).toMatchObject(NOTHING);
});

test.concurrent('a void with rebill frees its days and items, though some were credited', async () => {
  const shop = await openShop(fleet);
  const desk = await shop.join('2027-04-01', { price_minor: 300_000 });
  await shop.addItem(500);
  await shop.run('2027-04-01');
  await shop.cancel(desk, '2027-04-20');
  await shop.run('2027-04-02');
  await shop.org.post(`/v1/invoices/${(await shop.invoices())[0].id}/void`, {
    reason: 'Wrong address',
    rebill: true,
  });
  expect(netOf(await shop.run('2027-04-03'))).toBe(200_500);
  expect(await shop.run('2027-04-03')).toMatchObject(NOTHING);
});

test.concurrent('a run credits no more than a manual credit note left', async () => {
  const shop = await billedForApril();
  const lines = [{ description: 'Flood', unit_amount_minor: 250_000 }];
  await shop.org.post('/v1/credit-notes', {
    company_id: shop.company.id,
    invoice_id: shop.invoice.id,
    lines,
  });
  expect(await shop.run('2027-04-02')).toMatchObject(NOTHING);
  await shop.cancel(shop.desk, '2027-04-10');
  expect(netOf(await shop.run('2027-04-11'))).toBe(-50_000);
});

test.concurrent('a merge moves the charges, so a later credit corrects the merged invoice', async () => {
  const shop = await billedForApril();
  await shop.run('2027-05-01');
  const merged = await shop.org.post('/v1/invoices/merge', {
    invoice_ids: (await shop.invoices()).map(({ id }) => id),
  });
  await shop.cancel(shop.desk, '2027-04-20');
  await shop.run('2027-05-02');
  expect(await shop.creditNotes()).toMatchObject([{ invoice_id: merged.id, total_minor: 400_000 }]);
});

test.concurrent('cancelling defaults to the end of the billed period, and can be taken back', async () => {
  const shop = await billedForApril();
  expect(await shop.cancel(shop.desk)).toMatchObject({ status: 'active', end_date: '2027-04-30' });
  expect(await shop.run('2027-05-01')).toMatchObject(NOTHING);
  expect(await shop.org.patch(`/v1/memberships/${shop.desk.id}`, { end_date: null })).toMatchObject({
    cancelled_at: null,
  });
  expect(netOf(await shop.run('2027-05-01'))).toBe(300_000);

  const pending = await shop.join('2027-07-05');
  expect(pending.status).toBe('pending');
  expect(await shop.cancel(pending)).toMatchObject({ status: 'ended', end_date: '2027-07-04' });
  expect(await shop.cancel(await shop.join('2027-04-05'))).toMatchObject({ end_date: '2027-04-30' });
});

test.concurrent('a membership is past due while an invoice that bills it has failed', async () => {
  const shop = await billedForApril();
  const unbilled = await shop.join('2027-04-09');
  await fleet.sql("update invoices set status = 'failed' where id = $1", [shop.invoice.id]);
  expect(await shop.org.list('/v1/memberships?status=past_due')).toMatchObject([{ id: shop.desk.id }]);
  expect(await shop.org.list('/v1/memberships?status=active&q=kestrel')).toMatchObject([{ id: unbilled.id }]);
  await shop.act('mark-paid', { amount_minor: 300_000, method: 'cash' });
  expect(await shop.org.list(`/v1/memberships?status=active&plan_id=${shop.plan.id}`)).toHaveLength(2);
});

test.concurrent("dates can be corrected until they are billed, and the previous system's days are left alone", async () => {
  const shop = await openShop(fleet);
  const { id } = await shop.join('2027-04-01', { price_minor: 300_000 });
  await shop.org.patch(`/v1/memberships/${id}`, { start_date: '2022-04-01', billed_through: '2027-04-20' });
  expect(netOf(await shop.run('2027-04-21'))).toBe(100_000);
  await expect(shop.org.patch(`/v1/memberships/${id}`, { billing_day: 9 })).rejects.toMatchObject({
    status: 409,
    code: 'already_billed',
  });
});

test.concurrent('bad input names its field and changes nothing', async () => {
  const shop = await openShop(fleet);
  const euro = await shop.addPlan('Euro desk', 100, { currency: 'EUR' });
  const desk = await shop.join('2027-04-01', { external_id: 'm-1', end_date: '2027-12-31' });
  const stranger = await openShop(fleet);
  const refusals = [
    [() => shop.join('2027-04-01', { end_date: '2027-03-31' }), 422, 'end_date'],
    [() => shop.join('2027-04-01', { billing_day: 5, anchor_date: '2027-04-06' }), 422, 'anchor_date'],
    [() => shop.join('2027-04-01', { discount_percent: 5, discount_minor: 5 }), 422, 'discount_minor'],
    [() => shop.join('2027-04-01', { quantity: 1_000_000_000 }), 422, 'quantity'],
    [() => shop.join('2027-04-01', { plan_id: stranger.plan.id }), 404, 'plan_id'],
    [() => shop.join('2027-04-01', { company_id: stranger.company.id }), 404, 'company_id'],
    [() => shop.join('2027-04-01', { external_id: 'm-1' }), 409, undefined],
    [() => shop.change(desk, '2027-05-01', { plan_id: euro.id }), 422, 'plan_id'],
    [() => shop.change(desk, '2028-01-01', { quantity: 2 }), 422, 'effective_date'],
    [() => shop.change(desk, '2027-05-01', {}), 422, 'body'],
    [() => shop.cancel(desk, '2027-03-01'), 422, 'end_date'],
    [() => stranger.cancel(desk), 404, undefined],
  ] as const;
  for (const [attempt, status, field] of refusals) {
    const error = await attempt().catch((refusal) => refusal);
    expect([error.status, error.problem?.field]).toEqual([status, field]);
  }
  expect(await shop.org.list('/v1/memberships')).toEqual([desk]);
});

test.concurrent('the database refuses to repeat, edit or delete an issued charge', async () => {
  const { invoice } = await billedForApril();
  const attempt = (text: string) => fleet.sql(`${text} where invoice_id = $1`, [invoice.id]);
  await expect(attempt('insert into charges select * from charges')).rejects.toThrow('charges_once');
  await expect(attempt('update charges set amount_minor = 1')).rejects.toThrow('append-only');
  await expect(attempt('delete from charges')).rejects.toThrow('append-only');
});

describe('with auto_finalize off', () => {
  const drafted = () => billedForApril({ settings: { auto_finalize: false } });

  test.concurrent('a draft follows every change of terms, and is then issued as it stands', async () => {
    const shop = await openShop(fleet, { settings: { auto_finalize: false } });
    const first = await shop.join('2027-04-01', { price_minor: 300_000 });
    await shop.join('2027-04-01', { price_minor: 300_000 });
    await shop.addItem(500);
    expect(await shop.run('2027-04-01')).toMatchObject({ invoices_created: 1, drafts_created: 1 });
    await shop.cancel(first, '2027-04-10');
    const [draft, ...others] = await shop.invoices();
    expect([others, draft.number, totals(draft.lines)]).toEqual([[], null, [300_000, 100_000, 500]]);
    expect(await shop.run('2027-04-10')).toMatchObject(NOTHING);
    expect(await shop.org.post(`/v1/invoices/${draft.id}/finalize`)).toMatchObject({
      number: 'INV-000001',
      total_minor: 400_500,
    });
  });

  test.concurrent('each month keeps its own draft, and one left empty goes', async () => {
    const shop = await drafted();
    await shop.run('2027-05-01');
    await shop.change(shop.desk, '2027-04-16', { quantity: 2 });
    expect(totals(await shop.invoices())).toEqual([450_000, 600_000]);
    await shop.cancel(shop.desk, '2027-04-30');
    expect(totals(await shop.invoices())).toEqual([450_000]);
  });

  test.concurrent('a move splits a draft between the locations', async () => {
    const shop = await drafted();
    const south = await shop.org.post('/v1/locations', { name: 'South' });
    await shop.change(shop.desk, '2027-04-11', { location_id: south.id });
    expect(await shop.invoices()).toMatchObject([
      { status: 'draft', location_id: null, total_minor: 100_000 },
      { status: 'draft', location_id: south.id, total_minor: 200_000 },
    ]);
  });

  test.concurrent('deleting a draft frees its days and uses no number', async () => {
    const shop = await drafted();
    await shop.org.delete(`/v1/invoices/${shop.invoice.id}`);
    await shop.org.patch('/v1/settings', { auto_finalize: true });
    await shop.run('2027-04-02');
    expect(await shop.invoices()).toMatchObject([{ number: 'INV-000001', total_minor: 300_000 }]);
  });
});
