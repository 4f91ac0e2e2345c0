import { useFleet } from '../support/fleet.ts';
import { line, NOW, openShop, refusal, taxed } from './support.ts';

const fleet = useFleet({ now: NOW, only: ['invoice-generator', 'notifier'] });

describe('issuing', () => {
  test.concurrent('spreads a discount before tax, and rounds tax on each line', async () => {
    const shop = await openShop(fleet, { settings: { payment_terms_days: 14 } });
    // 1.5 x 33.33 = 50.00. The discount of 10.00 splits 50.00 : 25.01 into 6.67 and 3.33.
    const invoice = await shop.invoice([taxed(3333, { quantity: 1.5 }), line(2501)], {
      discount_minor: 1000,
      reference: 'PO 77',
    });
    expect(invoice).toMatchObject({
      number: 'INV-000001',
      status: 'open',
      subtotal_minor: 7501,
      discount_minor: 1000,
      tax_minor: 867,
      total_minor: 7368,
      amount_due_minor: 7368,
      issue_date: '2031-03-10',
      due_at: '2031-03-24T00:00:00Z',
      xero_reference: 'Harbour Works #1 — PO 77',
    });
    expect(await shop.read(invoice)).toEqual(invoice);
    expect(await shop.balances()).toEqual({ ACCOUNTS_RECEIVABLE: 7368, REVENUE: -6501, TAX_PAYABLE: -867 });
  });

  test.concurrent('takes tax out of inclusive prices in any currency, as the preview says', async () => {
    const shop = await openShop(fleet, { settings: { prices_include_tax: true, default_tax_code: 'VAT' } });
    const body = { lines: [line(5600, { quantity: 1.5 })], currency: 'jpy' };
    const preview = await shop.org.post('/v1/invoices/preview', body);
    expect(preview).toMatchObject({ currency: 'JPY', total_minor: 8400, tax_minor: 1400 });
    expect(await shop.org.list('/v1/invoices')).toEqual([]);
    expect(await shop.invoice(body.lines, body)).toMatchObject(preview);
  });

  test.concurrent('names the field of bad input, and uses no number for it', async () => {
    const shop = await openShop(fleet);
    for (const [lines, more, status, field] of [
      [[line(100), line(100, { tax_code: 'GST' })], {}, 422, 'lines[1].tax_code'],
      [[line(100, { quantity: 0.00001 })], {}, 422, 'lines[0].quantity'],
      [[line(100), line(-200)], {}, 422, 'lines'],
      [[line(999_999_999_999, { quantity: 2 })], {}, 422, 'lines'],
      [[line(100)], { discount_minor: 101 }, 422, 'discount_minor'],
      [[line(100)], { currency: 'XYZ' }, 422, 'currency'],
      [[line(100)], { location_id: 'loc_none' }, 404, 'location_id'],
      [[line(100)], { company_id: 'co_none' }, 404, 'company_id'],
    ] as const) {
      await expect(shop.invoice([...lines], more)).rejects.toMatchObject({ status, problem: { field } });
    }
    expect((await shop.invoice([line(100)])).number).toBe('INV-000001');
  });
});

describe('drafts', () => {
  test.concurrent('take a number only when finalized, so deleting one leaves no gap', async () => {
    const shop = await openShop(fleet);
    const first = await shop.invoice([line(100)], { draft: true });
    const second = await shop.invoice([line(200)], { draft: true });
    expect(first).toMatchObject({ number: null, payment_url: null });
    expect(await shop.balances()).toEqual({});
    expect((await shop.act(second, 'finalize')).number).toBe('INV-000001');
    await shop.org.delete(`/v1/invoices/${first.id}`);
    await expect(shop.read(first)).rejects.toMatchObject({ status: 404 });
    expect((await shop.invoice([line(300)])).number).toBe('INV-000002');
    const wrongState = refusal(409, 'invalid_status');
    await expect(shop.act(second, 'finalize')).rejects.toMatchObject(wrongState);
    await expect(shop.org.delete(`/v1/invoices/${second.id}`)).rejects.toMatchObject(wrongState);
    await expect(shop.org.patch(`/v1/invoices/${second.id}`, { lines: [line(1)] })).rejects.toMatchObject(
      wrongState,
    );
  });

  test.concurrent('keep what an edit leaves out, and tell the two kinds of discount apart', async () => {
    const shop = await openShop(fleet);
    const lines = [taxed(10_000, { discount_minor: 2000 }), line(2000)];
    const draft = await shop.invoice(lines, { draft: true, discount_minor: 1000, reference: 'PO 1' });
    const edit = (changes: object) => shop.org.patch(`/v1/invoices/${draft.id}`, changes);
    expect(await edit({ memo: 'Thanks' })).toEqual({ ...draft, memo: 'Thanks' });
    expect(await edit({ discount_minor: 0 })).toMatchObject({ discount_minor: 2000, total_minor: 11_600 });
    expect(await edit({ lines: [taxed(600)], prices_include_tax: true, reference: null })).toMatchObject({
      total_minor: 600,
      tax_minor: 100,
      reference: null,
      memo: 'Thanks',
    });
  });

  test.concurrent('are finalized in bulk: named ones all or none', async () => {
    const shop = await openShop(fleet);
    const open = await shop.invoice([line(100)]);
    const drafts = await Promise.all([1, 2, 3].map((n) => shop.invoice([line(n)], { draft: true })));
    const finalize = (body: object) => shop.org.post('/v1/invoices/finalize', body);
    await expect(finalize({})).rejects.toMatchObject({ status: 422 });
    await expect(finalize({ invoice_ids: [drafts[0].id, open.id] })).rejects.toMatchObject({ status: 409 });
    expect(await finalize({ invoice_ids: [drafts[1].id] })).toEqual({ finalized: 1 });
    expect(await finalize({ all: true })).toEqual({ finalized: 2 });
    const numbers = (await shop.org.list('/v1/invoices')).map((invoice) => invoice.number);
    expect(numbers.sort()).toEqual(['INV-000001', 'INV-000002', 'INV-000003', 'INV-000004']);
  });
});

describe('voiding', () => {
  test.concurrent('a void gives back applied credit and is audited', async () => {
    const shop = await openShop(fleet);
    await shop.org.post('/v1/credit-notes', { company_id: shop.company.id, lines: [line(500)] });
    const invoice = await shop.invoice([taxed(1000)]);
    expect(invoice.amount_due_minor).toBe(700);
    const voided = await shop.act(invoice, 'void', { reason: 'duplicate', audit_note: 'Sent twice' });
    expect(voided).toMatchObject({ status: 'void', amount_due_minor: 0, payment_url: null });
    expect(await shop.balances()).toEqual({ REVENUE: 500, CUSTOMER_CREDIT: -500 });
    expect((await shop.org.list('/v1/audit-log'))[0]).toMatchObject({
      action: 'invoice.void',
      object_id: invoice.id,
      note: 'Sent twice',
    });
  });

  test.concurrent('in a closed period, a void is a credit note dated today', async () => {
    const shop = await openShop(fleet);
    const invoice = await shop.invoice([taxed(1000)], { issue_date: '2031-02-10' });
    await shop.closeThrough('2031-02-28');
    const voided = await shop.act(invoice, 'void', { reason: 'duplicate' });
    const note = await shop.org.get(`/v1/credit-notes/${voided.voided_by_credit_note_id}`);
    expect(note).toMatchObject({ issue_date: '2031-03-10', total_minor: 1200, remaining_minor: 0 });
    expect(await shop.balances()).toEqual({});
    await expect(shop.invoice([line(1)], { issue_date: '2031-02-28' })).rejects.toMatchObject(
      refusal(409, 'period_locked'),
    );
  });
});

describe('merging', () => {
  test.concurrent('keeps every cent, and the credit notes of the sources', async () => {
    const shop = await openShop(fleet);
    const first = await shop.invoice([taxed(1003)], { due_at: '2031-04-01' });
    const second = await shop.invoice([taxed(2003)], {
      draft: true,
      discount_minor: 100,
      due_at: '2031-03-20',
    });
    const note = await shop.org.post('/v1/credit-notes', { invoice_id: first.id, amount_minor: 120 });
    const merged = await shop.org.post('/v1/invoices/merge', { invoice_ids: [first.id, second.id] });
    // 1003 + 201 tax, and 1903 + 381 tax.
    expect(merged).toMatchObject({
      number: 'INV-000002',
      status: 'open',
      total_minor: 3488,
      amount_due_minor: 3368,
      due_date: '2031-03-20',
    });
    for (const source of [first, second])
      expect(await shop.read(source)).toMatchObject({ status: 'void', merged_into_id: merged.id });
    expect(await shop.org.get(`/v1/credit-notes/${note.id}`)).toMatchObject({
      status: 'issued',
      invoice_id: merged.id,
    });
    expect(await shop.balances()).toEqual({ ACCOUNTS_RECEIVABLE: 3368, REVENUE: -2806, TAX_PAYABLE: -562 });
  });

  test.concurrent('makes a draft of drafts, and refuses invoices that differ or have a payment', async () => {
    const shop = await openShop(fleet);
    const merge = (...invoices: { id: string }[]) =>
      shop.org.post('/v1/invoices/merge', { invoice_ids: invoices.map(({ id }) => id) });
    const draft = () => shop.invoice([line(100)], { draft: true });
    const merged = await merge(await draft(), await draft());
    expect(merged).toMatchObject({ status: 'draft', number: null, total_minor: 200 });
    const other = await shop.org.post('/v1/companies', { name: 'Wren Studio' });
    const location = await shop.org.post('/v1/locations', { name: 'Quay' });
    for (const difference of [{ company_id: other.id }, { currency: 'EUR' }, { location_id: location.id }]) {
      const stranger = await shop.invoice([line(100)], difference);
      await expect(merge(merged, stranger)).rejects.toMatchObject(refusal(422, 'invoices_differ'));
    }
    const partPaid = await shop.pay(await shop.invoice([line(100)]), 1);
    await expect(merge(merged, partPaid)).rejects.toMatchObject(refusal(409, 'invoice_has_payments'));
    await expect(merge(merged, merged)).rejects.toMatchObject({ status: 422 });
    expect(await shop.org.delete(`/v1/invoices/${merged.id}`)).toEqual({ id: merged.id, deleted: true });
  });
});
