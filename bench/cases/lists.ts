import assert from 'node:assert/strict';
import { latencies, median } from '../support/measure.ts';
import { companyName } from '../support/members.ts';
import { count, figure, ms, report } from '../support/report.ts';
import type { Organization, Stand } from '../support/stand.ts';

const WARM_UP = 10;
const SAMPLES = 31;

/** The median milliseconds of each page. */
export type PageTimes = Map<string, number>;

/** Each page, with whether it should find anything. Words in capitals stand for a record from mid-history. */
const PAGES: [path: string, finds: boolean][] = [
  ['/v1/invoices', true],
  ['/v1/invoices?starting_after=INVOICE', true],
  ['/v1/invoices?company_id=COMPANY', true],
  ['/v1/invoices?location_id=LOCATION', true],
  ['/v1/invoices?billing_run_id=RUN', true],
  ['/v1/invoices?status=open', true],
  ['/v1/invoices?status=void', false],
  ['/v1/invoices?overdue=true', true],
  ['/v1/invoices?overdue=false', false],
  ['/v1/invoices?from=2027-03-01&to=2027-03-31', true],
  ['/v1/invoices?status=paid&from=2027-03-01&to=2027-03-31', false],
  ['/v1/invoices?q=NUMBER', true],
  ['/v1/invoices?q=NAME', true],
  ['/v1/invoices?q=Studio', true],
  ['/v1/invoices?q=nobody', false],
  ['/v1/companies', true],
  ['/v1/companies?q=NAME', true],
  ['/v1/companies?q=Studio', true],
  ['/v1/companies?q=nobody', false],
  ['/v1/memberships', true],
  ['/v1/memberships?company_id=COMPANY', true],
  ['/v1/memberships?status=ended', false],
  ['/v1/billing-runs', true],
  ['/v1/credit-notes', false],
  ['/v1/payments', false],
  ['/v1/events', true],
  ['/v1/audit-log', true],
  ['/v1/findings', false],
  ['/v1/ledger/entries', true],
];

export async function timeLists(stand: Stand, org: Organization): Promise<PageTimes> {
  const [record] = await stand.rows<Record<string, string>>(
    `select id as "INVOICE", number as "NUMBER", company_id as "COMPANY", location_id as "LOCATION",
      billing_run_id as "RUN", $1::text as "NAME"
    from invoices where series_number = (select max(series_number) / 2 from invoices)`,
    [companyName(7)],
  );
  const times: PageTimes = new Map();
  for (const [page, finds] of PAGES) {
    const path = page.replace(/[A-Z]{3,}/, (word) => encodeURIComponent(record?.[word] ?? ''));
    const read = async () => assert.equal((await org.get<{ data: [] }>(path)).data.length > 0, finds, page);
    times.set(page, median((await latencies(read, (made) => made < WARM_UP + SAMPLES)).slice(WARM_UP)));
  }
  return times;
}

export function reportLists(small: PageTimes, large: PageTimes, few: number, many: number): void {
  const pages = [...large].map(([page, time]) => ({ page, time, before: small.get(page) ?? Number.NaN }));
  const worst = pages.reduce((a, b) => (a.time / a.before > b.time / b.before ? a : b));
  report({
    work: `The worst of ${pages.length} list and search pages at ${count(many)} invoices`,
    ours: `${ms(worst.time)} for ${worst.page}`,
    beside: `At ${count(few)} invoices: ${ms(worst.before)}`,
    ratio: { value: worst.time / worst.before, unit: ' times', target: { atMost: 3 } },
    notes: pages.map(({ page, time, before }) => `  ${page}: ${figure(before)} then ${ms(time)}`),
  });
}
