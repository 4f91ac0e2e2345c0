import { useFleet } from '../support/fleet.ts';
import { openShop, type Shop } from './support.ts';

const fleet = useFleet({ now: '2026-12-20T12:00:00Z', only: ['invoice-generator'] });

const moveTo = async (instant: string) => {
  await fleet.setClock(instant);
  await fleet.settle();
};
const issued = (documents) => documents.map(({ issue_date, total_minor }) => [issue_date, total_minor]);

/** Zones without daylight saving: 9 hours east and 10 west. At 12:00 UTC both are on the same date. */
const ZONES = ['Asia/Tokyo', 'Pacific/Honolulu'];

test('a year of joins, changes and cancellations is billed at local midnight, east and west of UTC', async () => {
  const shops = await Promise.all(
    ZONES.map((timezone) => openShop(fleet, { timezone, settings: { auto_bill: true, lead_days: 7 } })),
  );
  const each = <Result>(act: (shop: Shop, index: number) => Promise<Result>) => Promise.all(shops.map(act));
  const counts = () => each(async (shop) => (await shop.invoices()).length);
  const noon = (date: string) => moveTo(`${date}T12:00:00Z`);
  const desks = await each((shop) => shop.join('2027-01-01'));

  await moveTo('2026-12-24T14:50:00Z');
  expect(await counts()).toEqual([0, 0]);
  await moveTo('2026-12-24T15:00:00Z');
  expect(await counts()).toEqual([1, 0]);
  await moveTo('2026-12-25T09:50:00Z');
  expect(await counts()).toEqual([1, 0]);
  await moveTo('2026-12-25T10:00:00Z');
  expect(await counts()).toEqual([1, 1]);

  await noon('2027-01-25');
  const offices = await each(async (shop) => {
    const plan = await shop.addPlan('Office', 900_000, { interval: 'quarter' });
    return shop.join('2027-02-15', { plan_id: plan.id, anchor_date: '2027-01-01' });
  });
  for (const date of ['02-08', '02-22', '03-25']) await noon(`2027-${date}`);
  await each((shop, index) => shop.change(desks[index], '2027-04-16', { quantity: 2 }));
  for (const date of ['04-08', '04-09', '04-24', '05-25', '06-24']) await noon(`2027-${date}`);
  await each((shop, index) => shop.cancel(offices[index], '2027-08-15'));
  // Nothing runs from 25 June to 2 September, and one run then catches up.
  for (const date of ['06-25', '09-02']) await noon(`2027-${date}`);
  await each((shop, index) => shop.change(desks[index], '2027-08-01', { price_minor: 90_000 }));
  for (const date of ['09-03', '09-24', '10-25', '11-24']) await noon(`2027-${date}`);
  await each((shop, index) => shop.cancel(desks[index]));
  await noon('2027-12-31');
  expect(await each((shop) => shop.org.list('/v1/memberships?status=active'))).toMatchObject([[{}], [{}]]);
  await noon('2028-01-01');

  for (const shop of shops) {
    expect(issued(await shop.invoices())).toEqual([
      ['2026-12-25', 100_000],
      ['2027-01-25', 100_000],
      ['2027-02-08', 450_000], // 45 of the quarter's 90 days
      ['2027-02-22', 100_000],
      ['2027-03-25', 100_000 + 900_000],
      ['2027-04-09', 50_000], // a second desk for 15 of 30 days
      ['2027-04-24', 200_000],
      ['2027-05-25', 200_000],
      ['2027-06-24', 200_000 + 900_000],
      ['2027-09-02', 2 * 200_000],
      ['2027-09-24', 180_000],
      ['2027-10-25', 180_000],
      ['2027-11-24', 180_000],
    ]);
    expect(issued(await shop.creditNotes())).toEqual([
      ['2027-06-25', 450_000], // 46 of the quarter's 92 days
      ['2027-09-03', 2 * 20_000],
    ]);
    const events = await shop.org.list('/v1/events?type=membership.ended');
    expect(events.map((event) => event.data.end_date)).toEqual(['2027-12-31', '2027-08-15']);
    expect(await shop.findings()).toEqual([]);
  }
});

test('the daily run bills only the companies under auto_bill', async () => {
  const billedUnder = async (auto_bill: boolean) => {
    const shop = await openShop(fleet, { settings: { auto_bill } });
    const contrary = await shop.addCompany('Contrary', { billing_rules: { auto_bill: !auto_bill } });
    for (const { id } of [shop.company, contrary]) await shop.join('2028-01-01', { company_id: id });
    return async () => (await shop.invoices()).map((invoice) => invoice.company_name);
  };
  const [on, off] = await Promise.all([billedUnder(true), billedUnder(false)]);
  await moveTo('2028-01-03T00:00:00Z');
  expect([await on(), await off()]).toEqual([['Kestrel Labs'], ['Contrary']]);
});

test('the nightly check finds a membership that runs would pass over, and the next run puts it right', async () => {
  const shop = await openShop(fleet);
  const { id } = await shop.join('2028-01-01');
  await shop.run('2028-01-01');
  await fleet.sql('update membership_terms set price_minor = 120000 where membership_id = $1', [id]);
  await moveTo('2028-01-05T00:00:00Z');
  expect(await shop.findings()).toMatchObject([
    { kind: 'billing_difference', status: 'open', cause: expect.stringContaining(id) },
  ]);
  expect((await shop.run('2028-01-05')).totals).toEqual([{ currency: 'USD', total_minor: 20_000 }]);
  expect(await shop.findings()).toMatchObject([{ status: 'resolved' }]);
});
