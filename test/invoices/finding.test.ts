import { parse } from 'csv-parse/sync';
import { pagesOf, textOf } from '../../shared/pdf/test/read-pdf.ts';
import { Api } from '../support/api.ts';
import { useFleet } from '../support/fleet.ts';
import { download, line, NOW, openShop, taxed } from './support.ts';

const fleet = useFleet({ now: NOW, only: ['invoice-generator'] });

describe('lists', () => {
  test.concurrent('filter, search and page', async () => {
    const shop = await openShop(fleet);
    const other = await shop.org.post('/v1/companies', { name: '100% Wren Studio' });
    const quay = await shop.org.post('/v1/locations', { name: 'Quay' });
    await shop.invoice([line(1)], { issue_date: '2031-02-28', reference: 'Wren fit-out' });
    await shop.invoice([line(2)], { company_id: other.id, location_id: quay.id, due_at: '2031-03-09' });
    await shop.pay(await shop.invoice([line(3)], { issue_date: '2031-02-01', reference: 'PO-2 east' }), 3);
    await shop.invoice([line(4)], { draft: true });
    await shop.invoice([line(5)]);
    const expected = {
      '': [5, 4, 3, 2, 1],
      'status=open': [5, 2, 1],
      'status=unpaid': [5, 2, 1],
      'overdue=true': [2, 1],
      'overdue=false': [5, 4, 3],
      'from=2031-02-01&to=2031-02-28': [1, 3],
      'from=2031-02-02': [5, 4, 2, 1],
      [`company_id=${other.id}`]: [2],
      [`location_id=${quay.id}`]: [2],
      'q=wren': [2, 1],
      'q=wren&to=2031-03-01': [1],
      'q=0%25': [2],
      'q=0%25+w': [2],
      'q=k_strel': [],
      'q=inv-000003': [3],
      'q=4': [5],
      'q=po-2': [3],
      'q=Ke&status=draft': [4],
      'q=ea': [3],
      'q=as': [],
      'overdue=false&to=2031-03-01': [3],
      'overdue=false&q=kestrel': [5, 4, 3],
    };
    for (const [query, totals] of Object.entries(expected)) {
      const found = await shop.org.list(`/v1/invoices?${query}`, 2);
      expect([query, found.map((invoice) => invoice.total_minor)]).toEqual([query, totals]);
    }
  });

  test.concurrent('of memberships go by the terms and the status of today', async () => {
    const { org, company } = await openShop(fleet);
    const other = await org.post('/v1/companies', { name: '新東京 Wren' });
    const quay = await org.post('/v1/locations', { name: 'Quay' });
    const desk = await org.post('/v1/plans', { name: 'Desk', price_minor: 100, interval: 'month' });
    const office = await org.post('/v1/plans', { name: 'Office', price_minor: 900, interval: 'month' });
    const join = (external_id, start_date, more = {}) =>
      org.post('/v1/memberships', {
        company_id: company.id,
        plan_id: desk.id,
        external_id,
        start_date,
        ...more,
      });
    const move = ({ id }, effective_date) =>
      org.post(`/v1/memberships/${id}/change`, { effective_date, plan_id: office.id, location_id: quay.id });
    await move(await join('moved', '2031-01-01'), '2031-03-10');
    await move(await join('moving', '2031-01-01', { member_name: 'Wren desk' }), '2031-03-11');
    await join('left', '2031-01-01', { end_date: '2031-03-09' });
    await join('leaving', '2031-03-10', { end_date: '2031-03-10', company_id: other.id });
    await join('coming', '2031-03-11', { location_id: quay.id });
    const expected = {
      'status=active': 'leaving moving moved',
      'status=ended': 'left',
      'status=pending': 'coming',
      'status=past_due': '',
      [`plan_id=${desk.id}`]: 'coming leaving left moving',
      [`plan_id=${office.id}`]: 'moved',
      [`location_id=${quay.id}`]: 'coming moved',
      'q=wren': 'leaving moving',
      'q=東京': 'leaving',
      'q=de&status=active': 'moving moved',
    };
    for (const [query, names] of Object.entries(expected)) {
      const found = await org.list(`/v1/memberships?${query}`, 1);
      expect([query, found.map((membership) => membership.external_id).join(' ')]).toEqual([query, names]);
    }
  });

  test.concurrent('of ledger rows and events page through either side and any dates', async () => {
    const shop = await openShop(fleet);
    await shop.invoice([line(10)], { issue_date: '2031-03-02' });
    await shop.pay(await shop.invoice([line(20)], { issue_date: '2031-03-01' }), 5);
    await shop.invoice([line(30)], { issue_date: '2031-02-01', currency: 'EUR' });
    const expected = {
      'account=ACCOUNTS_RECEIVABLE': [30, 5, 20, 10],
      'account=REVENUE&currency=GBP': [20, 10],
      'account=ACCOUNTS_RECEIVABLE&from=2031-03-01': [5, 10, 20],
      'to=2031-03-01': [20, 30],
      'account=SUSPENSE': [],
    };
    for (const [query, amounts] of Object.entries(expected)) {
      const found = await shop.org.list(`/v1/ledger/entries?${query}`, 1);
      expect([query, found.map((row) => row.amount_minor)]).toEqual([query, amounts]);
    }
    const issued = (dates) => shop.org.list(`/v1/events?type=invoice.finalized&${dates}`, 1);
    expect((await issued('from=2031-03-10')).map(({ data }) => data.total_minor)).toEqual([30, 20, 10]);
    expect(await issued('to=2031-03-09')).toEqual([]);
  });

  test.concurrent("show a company's people their own documents, and no drafts", async () => {
    const shop = await openShop(fleet);
    const other = await shop.org.post('/v1/companies', { name: 'Wren Studio' });
    const made = {};
    for (const company_id of [shop.company.id, other.id]) {
      const body = { company_id, lines: [line(100)] };
      const invoice = await shop.pay(await shop.org.post('/v1/invoices', body), 100);
      made[company_id] = {
        invoices: invoice.id,
        payments: (await shop.org.list(`/v1/payments?invoice_id=${invoice.id}`))[0].id,
        'credit-notes': (await shop.org.post('/v1/credit-notes', body)).id,
        quotes: (await shop.org.post('/v1/quotes', body)).id,
      };
    }
    const { api_key } = await shop.org.post('/v1/api-keys', { name: 'Portal', company_id: shop.company.id });
    const customer = new Api(fleet.url, api_key);
    const status = async (method: string, path: string) => (await customer.request(method, path)).status;
    for (const kind of ['invoices', 'quotes']) {
      const draft = await shop.org.post(`/v1/${kind}`, {
        company_id: shop.company.id,
        lines: [line(1)],
        draft: true,
      });
      expect(await status('GET', `/v1/${kind}/${draft.id}`)).toBe(404);
      expect(await status('GET', `/v1/${kind}/${draft.id}/pdf`)).toBe(404);
    }
    for (const [kind, id] of Object.entries(made[shop.company.id])) {
      expect(await customer.list(`/v1/${kind}`)).toMatchObject([{ id }]);
      expect(await status('GET', `/v1/${kind}/${id}`)).toBe(200);
      expect(await status('GET', `/v1/${kind}/${made[other.id][kind]}`)).toBe(404);
      expect(await status('GET', `/v1/${kind}?company_id=${other.id}`)).toBe(404);
    }
    expect(await customer.list('/v1/invoices?q=wren')).toEqual([]);
    expect(await status('GET', '/v1/exports/invoices')).toBe(403);
    expect(await status('POST', `/v1/invoices/${made[shop.company.id].invoices}/mark-paid`)).toBe(403);
  });
});

describe('files', () => {
  test.concurrent('an export holds every row once, in major units, and no formula', async () => {
    const shop = await openShop(fleet);
    const invoice = await shop.invoice([line(12_345)], {
      currency: 'KWD',
      reference: '=1+1',
      issue_date: '2031-03-01',
    });
    await shop.pay(invoice, 2345, { reference: '@SUM(A1)' });
    // More than one read's worth, copied behind the API's back to be quick.
    await fleet.sql(
      `insert into invoices (organization_id, id, company_id, kind, status, currency, prices_include_tax,
         subtotal_minor, discount_minor, tax_minor, total_minor, issue_date, due_date, created_at)
       select $1, 'inv_0' || n, $2, 'ad_hoc', 'draft', 'GBP', false, 0, 0, 0, 0, date '2031-03-02' + n % 3, '2031-03-10', now()
       from generate_series(1, 1100) n`,
      [shop.org.id, shop.company.id],
    );
    const rowsOf = async (path: string) =>
      parse<Record<string, string>>((await download(shop.org, path)).bytes, { columns: true, bom: true });
    for (const query of ['', '?from=2031-03-01']) {
      const rows = await rowsOf(`/v1/exports/invoices${query}`);
      expect([rows.length, new Set(rows.map((row) => row.id)).size]).toEqual([1101, 1101]);
    }
    expect(await rowsOf('/v1/exports/invoices?status=open')).toMatchObject([
      { number: 'INV-000001', company: 'Kestrel Design', reference: "'=1+1", total: '12.345', due: '10.000' },
    ]);
    expect(await rowsOf('/v1/exports/payments')).toMatchObject([
      { invoices: 'INV-000001', amount: '2.345', reference: "'@SUM(A1)", fee: '' },
    ]);
  });

  test.concurrent('a PDF keeps the names it was issued with, and shows what is still due', async () => {
    const shop = await openShop(fleet, {
      settings: { bank_details: 'Sort code 00-00-00', tax_number: 'GB123' },
    });
    await shop.org.patch(`/v1/companies/${shop.company.id}`, { name: 'a你b好c' });
    const invoice = await shop.invoice(Array.from({ length: 60 }, () => taxed(1000)));
    await shop.org.patch(`/v1/companies/${shop.company.id}`, { name: 'Renamed' });
    await shop.pay(invoice, 2000);
    const { bytes, headers } = await download(shop.org, `/v1/invoices/${invoice.id}/pdf`);
    expect(headers.get('content-type')).toBe('application/pdf');
    expect(headers.get('content-disposition')).toMatch(/^inline; filename="?INV-000001\.pdf/);
    expect(pagesOf(bytes).length).toBeGreaterThan(1);
    for (const text of ['a你b好c', 'GB123', 'Sort code 00-00-00', '£720.00', '£700.00'])
      expect(textOf(bytes)).toContain(text);

    const note = await shop.org.post('/v1/credit-notes', { invoice_id: invoice.id, amount_minor: 1200 });
    const credit = await download(shop.org, `/v1/credit-notes/${note.id}/pdf`);
    expect(textOf(credit.bytes)).toMatch(/CN-000001[\s\S]*INV-000001/);
    const inclusive = await shop.invoice([taxed(1200)], { prices_include_tax: true, discount_minor: 120 });
    const printed = textOf((await download(shop.org, `/v1/invoices/${inclusive.id}/pdf`)).bytes);
    expect(printed).toMatch(/Subtotal £12\.00[\s\S]*Discount -£1\.20[\s\S]*Total £10\.80/);

    const stranger = await fleet.createOrganization();
    expect((await download(stranger, `/v1/invoices/${invoice.id}/pdf`)).status).toBe(404);
  });
});
