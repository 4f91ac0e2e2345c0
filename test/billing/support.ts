import pg from 'pg';
import type { Json } from '../support/api.ts';
import type { Fleet, OrganizationOptions } from '../support/fleet.ts';

/** An organization that bills with no lead time, one company, and a monthly plan at 1,000.00. */
export async function openShop(fleet: Fleet, { settings, ...options }: OrganizationOptions = {}) {
  const org = await fleet.createOrganization({ ...options, settings: { lead_days: 0, ...settings } });
  const addCompany = (name: string, fields = {}) => org.post('/v1/companies', { name, ...fields });
  const addPlan = (name: string, price_minor: number, fields = {}) =>
    org.post('/v1/plans', { name, price_minor, interval: 'month', ...fields });
  const company = await addCompany('Kestrel Labs');
  const plan = await addPlan('Desk', 100_000);
  const oldestFirst = async (path: string): Promise<Json[]> => (await org.list(path)).reverse();
  return {
    org,
    company,
    plan,
    addCompany,
    addPlan,
    join: (start_date: string, fields = {}) =>
      org.post('/v1/memberships', { company_id: company.id, plan_id: plan.id, start_date, ...fields }),
    change: ({ id }: Json, effective_date: string, fields: object) =>
      org.post(`/v1/memberships/${id}/change`, { effective_date, ...fields }),
    cancel: ({ id }: Json, end_date?: string) => org.post(`/v1/memberships/${id}/cancel`, { end_date }),
    addItem: (unit_amount_minor: number, fields = {}) =>
      org.post('/v1/invoice-items', {
        company_id: company.id,
        description: 'Key card',
        unit_amount_minor,
        ...fields,
      }),
    run: (as_of: string, fields = {}) => org.post('/v1/billing-runs', { as_of, ...fields }),
    invoices: (query = '') => oldestFirst(`/v1/invoices${query}`),
    creditNotes: () => oldestFirst('/v1/credit-notes'),
    findings: () =>
      fleet.sql('select kind, status, subject, cause from findings where organization_id = $1 order by id', [
        org.id,
      ]),
  };
}

export type Shop = Awaited<ReturnType<typeof openShop>>;

/** Each company has three desks at 10.00. */
export async function crowdedShop(fleet: Fleet, companies: number) {
  const shop = await openShop(fleet);
  const rows = Array.from({ length: 3 * companies }, (_, index) => {
    const name = `firm${Math.floor(index / 3)}`;
    return `${name},${name}@example.com,North,Hot desk,10.00,2027-01-01,Desk ${index}`;
  });
  const file = ['company,email,location,plan,price,start_date,member_name', ...rows].join('\n');
  await shop.org.post('/v1/imports/memberships', Buffer.from(file));
  const summary = async () => {
    const [row] = await fleet.sql(
      `select count(*) as invoices, count(distinct company_id) as companies, max(series_number) as last_number
       from invoices where organization_id = $1`,
      [shop.org.id],
    );
    return row;
  };
  return { ...shop, summary };
}

/** Locks the rows that `query` finds, until the function that this gives is called. */
export async function holdLock(fleet: Fleet, query: string, organizationId: string) {
  const client = new pg.Client(fleet.databaseUrl);
  await client.connect();
  await client.query('begin');
  await client.query(`${query} for no key update`, [organizationId]);
  return () => client.end();
}

export const totals = (documents: Json[]): number[] => documents.map((document) => document.total_minor);

/** A run's invoices minus its credit notes. */
export const netOf = (run: Json): number =>
  (run.totals[0]?.total_minor ?? 0) - (run.credited_totals[0]?.total_minor ?? 0);

export const NOTHING = { invoices_created: 0, credit_notes_created: 0, parked: 0, totals: [] };
