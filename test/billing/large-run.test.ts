import { eventually } from '../support/api.ts';
import { useFleet } from '../support/fleet.ts';
import { crowdedShop, holdLock, NOTHING } from './support.ts';

const fleet = useFleet({ now: '2027-01-10T12:00:00Z', only: ['invoice-generator'], workers: 2 });

test('a run over two processes outlives the death of both, with no gap and no repeat', async () => {
  const shop = await crowdedShop(fleet, 1200);
  // Holding the last company's lock keeps the run from finishing before the processes die.
  const release = await holdLock(
    fleet,
    'select from companies where organization_id = $1 order by id desc limit 1',
    shop.org.id,
  );
  const running = shop.run('2027-01-01');
  const [run] = await eventually(async () => {
    const runs = await shop.org.list('/v1/billing-runs');
    return runs[0]?.progress.done > 0 ? runs : undefined;
  });
  expect(run).toMatchObject({ status: 'running', progress: { total: 1200 } });
  const lines = [{ description: 'Meeting room', unit_amount_minor: 500 }];
  await shop.org.post('/v1/invoices', { company_id: shop.company.id, lines });
  await Promise.all(
    Object.keys(fleet.pids)
      .filter((name) => name.startsWith('invoice-generator'))
      .map((name) => fleet.kill(name)),
  );
  await release();

  expect(await running).toMatchObject({
    status: 'completed',
    invoices_created: 1200,
    totals: [{ total_minor: 1200 * 3000 }],
  });
  expect(await shop.summary()).toEqual({ invoices: 1201, companies: 1201, last_number: 1201 });
  expect(await shop.run('2027-01-31')).toMatchObject({ ...NOTHING, progress: { total: 0 } });
});

test('a company that the database refuses is parked alone, and the rest of its batch is billed', async () => {
  const shop = await crowdedShop(fleet, 250);
  const [{ id }] = await shop.org.list('/v1/companies?q=firm137@');
  await fleet.sql(`alter table invoices add constraint refuses_one check (company_id <> '${id}')`);
  expect(await shop.run('2027-01-01')).toMatchObject({ invoices_created: 249, parked: 1 });
  expect(await shop.summary()).toEqual({ invoices: 249, companies: 249, last_number: 249 });
  expect(await shop.findings()).toMatchObject([
    { kind: 'billing_parked', subject: id, cause: expect.stringContaining('refuses_one') },
  ]);
});
