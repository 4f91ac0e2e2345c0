import assert from 'node:assert/strict';
import type { Organization, Stand } from './stand.ts';

const PLANS = [
  { name: 'Hot desk', cents: 24_900 },
  { name: 'Dedicated desk', cents: 45_500 },
  { name: 'Locker', cents: 1_999 },
];
export const MEMBERSHIPS_EACH = PLANS.length;
const COMPANIES_PER_FILE = 100_000;
const TAX_PERCENT = 15;

/** Every tenth company joins on 12 January, and pays for 20 of that month's 31 days. */
const joinsLate = (company: number) => company % 10 === 9;

export const companyName = (company: number) => `Studio ${company.toString(16)}x ${company}`;

/** The companies as files that each fit an upload. */
export function* memberFiles(companies: number): Generator<Buffer> {
  for (let first = 0; first < companies; first += COMPANIES_PER_FILE) {
    const rows = ['company,email,location,plan,price,start_date'];
    for (let company = first; company < Math.min(companies, first + COMPANIES_PER_FILE); company++) {
      const who = `${companyName(company)},accounts${company}@example.com,${company % 2 ? 'North' : 'South'}`;
      const start = joinsLate(company) ? '2027-01-12' : '2027-01-01';
      for (const { name, cents } of PLANS) rows.push(`${who},${name},${(cents / 100).toFixed(2)},${start}`);
    }
    yield Buffer.from(rows.join('\n'));
  }
}

export async function importMembers(org: Organization, companies: number): Promise<void> {
  let imported = 0;
  for (const file of memberFiles(companies)) {
    const made = await org.post<{ memberships: number }>(
      '/v1/imports/memberships?back_bill=true',
      file,
      LONG_WAIT,
    );
    imported += made.memberships;
  }
  assert.equal(imported, companies * MEMBERSHIPS_EACH);
}

/** Under the five minutes after which Node's own client gives up. A longer command is then polled. */
export const LONG_WAIT = { prefer: 'wait=280' };

/** Bills the nth month, counting January 2027 as 0, and gives how many invoices that made. */
export async function billMonth(org: Organization, month = 0): Promise<number> {
  const as_of = new Date(Date.UTC(2027, month, 20)).toISOString().slice(0, 10);
  const run = await org.post<{ invoices_created: number; parked: number }>(
    '/v1/billing-runs',
    { as_of },
    LONG_WAIT,
  );
  assert.equal(run.parked, 0);
  return run.invoices_created;
}

/** One company's invoice, worked out apart from the product. */
function invoiceTotal(daysOf31: number): number {
  return PLANS.map(({ cents }) => Math.round((cents * daysOf31) / 31)).reduce(
    (total, net) => total + net + Math.round((net * TAX_PERCENT) / 100),
    0,
  );
}

export function expectedTotal(companies: number, months = 1): number {
  const late = Math.floor(companies / 10);
  return (companies * months - late) * invoiceTotal(31) + late * invoiceTotal(20);
}

/** Every company has its invoices, numbered without a gap, for the right total, and the ledger agrees. */
export async function assertBilled(stand: Stand, org: Organization, companies: number, months = 1) {
  const [found] = await stand.rows(
    `select count(*) as invoices, count(distinct company_id) as companies, sum(total_minor)::bigint as total,
      (select max(series_number) - count(series_number) from invoices where organization_id = $1) as gaps,
      (select sum(amount_minor)::bigint from ledger where organization_id = $1 and debit_account = 'ACCOUNTS_RECEIVABLE')
        - (select coalesce(sum(total_minor), 0)::bigint from invoices where organization_id = $1 and kind = 'ad_hoc') as ledger
    from invoices where organization_id = $1 and kind = 'recurring' and series_number is not null`,
    [org.id],
  );
  const total = expectedTotal(companies, months);
  assert.deepEqual({ ...found }, { invoices: companies * months, companies, total, gaps: 0, ledger: total });
}
