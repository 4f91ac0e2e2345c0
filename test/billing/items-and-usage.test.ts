import { useFleet } from '../support/fleet.ts';
import { NOTHING, netOf, openShop, totals } from './support.ts';

const fleet = useFleet({ now: '2027-01-10T12:00:00Z', only: ['invoice-generator'] });

describe('one-off items', () => {
  test.concurrent('join the next invoice, though it comes after the billing day', async () => {
    const shop = await openShop(fleet, { tax_rates: [{ code: 'GST', percent: 15 }] });
    await shop.join('2027-02-15', { billing_day: 15 });
    const item = await shop.addItem(333, { quantity: 1.5, tax_code: 'GST' });
    expect(await shop.run('2027-02-01')).toMatchObject(NOTHING);
    await shop.run('2027-02-15');
    const [invoice] = await shop.invoices();
    expect(totals(invoice.lines)).toEqual([100_000, 500 + 75]);
    const path = `/v1/invoice-items/${item.id}`;
    expect(await shop.org.get(path)).toMatchObject({ status: 'billed', invoice_id: invoice.id });
    await expect(shop.org.delete(path)).rejects.toMatchObject({ status: 409 });
  });

  test.concurrent('with no invoice coming, are billed on the billing day or their own', async () => {
    const shop = await openShop(fleet);
    await shop.addItem(700);
    await shop.addItem(900, { bill_on: '2027-02-20' });
    expect(await shop.run('2027-01-31')).toMatchObject(NOTHING);
    expect(netOf(await shop.run('2027-02-01'))).toBe(700);
    expect(await shop.run('2027-02-19')).toMatchObject(NOTHING);
    expect(netOf(await shop.run('2027-02-20'))).toBe(900);
  });

  test.concurrent('do not wait for a yearly or a free membership, or for another location', async () => {
    const shop = await openShop(fleet);
    const north = await shop.org.post('/v1/locations', { name: 'North' });
    await shop.join('2027-01-01', {
      plan_id: (await shop.addPlan('Annual', 5000, { interval: 'year' })).id,
      location_id: north.id,
    });
    await shop.join('2027-01-01', { price_minor: 0, location_id: north.id });
    await shop.join('2027-01-01');
    await shop.run('2027-01-01');
    await shop.addItem(700, { location_id: north.id });
    await shop.run('2027-02-01');
    expect((await shop.invoices()).slice(2)).toMatchObject([
      { total_minor: 100_000 },
      { location_id: north.id, total_minor: 700 },
    ]);
  });

  test.concurrent('that reduce the bill wait for an invoice large enough', async () => {
    const shop = await openShop(fleet);
    await shop.addItem(-5000);
    await shop.addItem(700);
    expect(netOf(await shop.run('2027-02-01'))).toBe(700);
    await shop.join('2027-03-01');
    expect(netOf(await shop.run('2027-03-01'))).toBe(95_000);
  });

  test.concurrent('can be edited or deleted while pending, and are checked when made', async () => {
    const shop = await openShop(fleet);
    await shop.org.delete(`/v1/invoice-items/${(await shop.addItem(1)).id}`);
    await shop.org.patch(`/v1/invoice-items/${(await shop.addItem(2, { quantity: 3 })).id}`, {
      unit_amount_minor: 20,
    });
    await expect(shop.addItem(5, { tax_code: 'VAT' })).rejects.toMatchObject({
      status: 422,
      problem: { field: 'tax_code' },
    });
    expect(await shop.org.list('/v1/invoice-items?status=pending')).toMatchObject([{ amount_minor: 60 }]);
  });
});

describe('usage', () => {
  /** 100 units a month come with the plan, and each further one costs 0.25. */
  async function metered(options = {}) {
    const shop = await openShop(fleet, options);
    const plan = await shop.addPlan('Metered', 5000, { usage_included: 100, usage_price_minor: 25 });
    const membership = await shop.join('2027-01-01', { plan_id: plan.id });
    await shop.run('2027-01-01');
    const event = (quantity: number, occurred_at: string, external_id?: string) => ({
      company_id: shop.company.id,
      quantity,
      occurred_at,
      external_id,
    });
    return { ...shop, plan, membership, event, use: (body: object) => shop.org.post('/v1/usage', body) };
  }

  test.concurrent('counts an external id once, alone or in a batch, and refuses a bad batch whole', async () => {
    const { use, event, org } = await metered();
    const first = await use(event(1, '2027-01-05', 'a'));
    expect(await use(event(9, '2027-01-06', 'a'))).toEqual({ ...first, duplicate: true });
    const batch = [
      event(1, '2027-01-05', 'a'),
      event(2, '2027-01-05', 'b'),
      event(2, '2027-01-05', 'b'),
      event(4, '2027-01-05'),
    ];
    expect(await use(batch)).toMatchObject({ created: 2, duplicates: 2 });
    const events = [event(8, '2027-01-05'), { company_id: 'co_none', quantity: 1 }];
    await expect(use({ events })).rejects.toMatchObject({
      status: 404,
      problem: { field: 'events[1].company_id' },
    });
    await expect(use({ quantity: 1 })).rejects.toMatchObject({
      status: 422,
      problem: { field: 'company_id' },
    });
    expect((await org.list('/v1/usage')).map((one) => one.quantity)).toEqual([4, 2, 1]);
  });

  test.concurrent("bills a local month's excess in arrears, with add-ons' allowances counted", async () => {
    const shop = await metered({ timezone: 'Pacific/Auckland' });
    const addon = await shop.addPlan('Extra 20', 0, { kind: 'addon', usage_included: 20 });
    await shop.join('2027-01-01', { plan_id: addon.id, quantity: 2 });
    await shop.use([shop.event(150, '2027-01-31T10:59:00Z'), shop.event(500, '2027-01-31T11:00:00Z')]);
    expect(await shop.run('2027-01-31')).toMatchObject(NOTHING);
    await shop.run('2027-02-01');
    expect((await shop.invoices())[1].lines).toMatchObject([
      { kind: 'membership', total_minor: 5000 },
      {
        kind: 'usage',
        quantity: 10,
        total_minor: 250,
        service_start: '2027-01-01',
        service_end: '2027-01-31',
      },
    ]);
    expect(netOf(await shop.run('2027-03-01'))).toBe(5000 + 360 * 25);
  });

  test.concurrent('bills late events on the next invoice, at the price that the month was billed at', async () => {
    const shop = await metered();
    await shop.use(shop.event(110, '2027-01-05'));
    expect(netOf(await shop.run('2027-02-01'))).toBe(5000 + 250);
    await shop.org.patch(`/v1/plans/${shop.plan.id}`, { usage_included: 0, usage_price_minor: 99 });
    await shop.use(shop.event(4, '2027-01-30'));
    expect(await shop.run('2027-02-10')).toMatchObject(NOTHING);
    expect(netOf(await shop.run('2027-03-01'))).toBe(5000 + 100);
    expect(netOf(await shop.run('2027-04-01'))).toBe(5000);
  });

  test.concurrent("bills a leaver's last month alone, and again after a void with rebill", async () => {
    const shop = await metered();
    await shop.use(shop.event(102, '2027-01-05'));
    await shop.cancel(shop.membership);
    expect(netOf(await shop.run('2027-02-01'))).toBe(50);
    await shop.org.post(`/v1/invoices/${(await shop.invoices())[1].id}/void`, {
      reason: 'Wrong name',
      rebill: true,
    });
    expect(netOf(await shop.run('2027-02-02'))).toBe(50);
    expect(await shop.run('2027-03-01')).toMatchObject({ ...NOTHING, progress: { total: 0 } });
  });

  test.concurrent('costs nothing where the plan does not price the excess', async () => {
    const shop = await openShop(fleet);
    await shop.join('2027-01-01', {
      plan_id: (await shop.addPlan('Capped', 5000, { usage_included: 1 })).id,
    });
    await shop.org.post('/v1/usage', { company_id: shop.company.id, quantity: 50 });
    expect(netOf(await shop.run('2027-02-01'))).toBe(10_000);
  });
});
