import assert from 'node:assert/strict';
import { latencies, median } from '../support/measure.ts';
import { companyName } from '../support/members.ts';
import { figure, ms, report } from '../support/report.ts';
import type { Organization, Stand } from '../support/stand.ts';

const WARM_UP = 10;
const SAMPLES = 31;

/** The median milliseconds of each page. */
export type PageTimes = Map<string, number>;

/** Each page, with whether it should find anything. Words in capitals stand for a record from mid-history. */
type Pages = [path: string, finds: boolean][];

export const INVOICE_PAGES: Pages = [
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
  ['/v1/invoices?q=qq', false],
  ['/v1/invoices?status=unpaid', true],
  ['/v1/invoices?xero_sync=refused', false],
  ['/v1/businesses/ORGANIZATION/invoices', false],
  ['/api/v2/billing/documents?client_account_id=ACCOUNT', true],
  ['/v1/deposits', false],
  ['/v1/companies', true],
  ['/v1/companies?q=NAME', true],
  ['/v1/companies?q=Studio', true],
  ['/v1/companies?q=nobody', false],
  ['/v1/companies?q=qq', false],
  ['/v1/memberships', true],
  ['/v1/memberships?company_id=COMPANY', true],
  ['/v1/memberships?status=active', true],
  ['/v1/memberships?status=ended', false],
  ['/v1/memberships?status=pending', false],
  ['/v1/memberships?status=past_due', false],
  ['/v1/memberships?plan_id=PLAN', true],
  ['/v1/memberships?plan_id=plan_unused', false],
  ['/v1/memberships?location_id=LOCATION', true],
  ['/v1/memberships?location_id=loc_unused', false],
  ['/v1/memberships?q=NAME', true],
  ['/v1/memberships?q=Studio', true],
  ['/v1/memberships?q=nobody', false],
  ['/v1/billing-runs', true],
  ['/v1/credit-notes', false],
  ['/v1/payments', false],
  ['/v1/events', true],
  ['/v1/events?type=invoice.finalized', true],
  ['/v1/events?type=invoice.paid', false],
  ['/v1/events?object_id=INVOICE', true],
  ['/v1/events?from=2027-03-01&to=2027-03-31', false],
  ['/v1/audit-log', true],
  ['/v1/audit-log?action=billing', true],
  ['/v1/findings', false],
  ['/v1/ledger/entries', true],
  ['/v1/ledger/entries?from=2027-03-01&to=2027-03-31', true],
  ['/v1/ledger/entries?company_id=COMPANY', true],
  ['/v1/ledger/entries?source_id=INVOICE', true],
  ['/v1/ledger/entries?account=REVENUE', true],
  ['/v1/ledger/entries?account=SUSPENSE', false],
  ['/v1/ledger/entries?currency=EUR', false],
];

export const PAYMENT_PAGES: Pages = [
  ['/v1/payments', true],
  ['/v1/payments?company_id=COMPANY', true],
  ['/v1/payments?invoice_id=INVOICE', true],
  ['/v1/payments?status=reversed', false],
  ['/v1/payments?from=2027-01-01&to=2027-01-31', true],
  ['/v1/businesses/ORGANIZATION/invoices/payments', false],
  ['/v1/payment-attempts', true],
  ['/v1/payment-attempts?status=failed', false],
  ['/v1/balance-transactions', true],
  ['/v1/balance-transactions?kind=refund', false],
  ['/v1/balance-transactions?from=2026-01-01&to=2026-01-31', false],
  ['/v1/payouts', true],
  ['/v1/invoices?status=paid', true],
  ['/v1/invoices?overdue=false', true],
];

export async function timeLists(stand: Stand, org: Organization, pages: Pages): Promise<PageTimes> {
  const [record] = await stand.rows<Record<string, string>>(
    `select id as "INVOICE", number as "NUMBER", company_id as "COMPANY", location_id as "LOCATION",
      billing_run_id as "RUN", $1::text as "NAME", organization_id as "ORGANIZATION",
      (select client_account_id from companies where id = company_id) as "ACCOUNT", (select min(id) from plans) as "PLAN"
    from invoices where series_number = (select max(series_number) / 2 from invoices)`,
    [companyName(7)],
  );
  const times: PageTimes = new Map();
  for (const [page, finds] of pages) {
    const path = page.replace(/[A-Z]{3,}/, (word) => encodeURIComponent(record?.[word] ?? word));
    const read = async () => assert.equal((await org.get<{ data: [] }>(path)).data.length > 0, finds, page);
    times.set(page, median((await latencies(read, (made) => made < WARM_UP + SAMPLES)).slice(WARM_UP)));
  }
  return times;
}

export function reportLists(small: PageTimes, large: PageTimes, few: string, many: string): void {
  const pages = [...large].map(([page, time]) => ({ page, time, before: small.get(page) ?? Number.NaN }));
  const worst = pages.reduce((a, b) => (a.time / a.before > b.time / b.before ? a : b));
  report({
    work: `The worst of ${pages.length} list and search pages at ${many}`,
    ours: `${ms(worst.time)} for ${worst.page}`,
    beside: `At ${few}: ${ms(worst.before)}`,
    ratio: { value: worst.time / worst.before, unit: ' times', target: { atMost: 3 } },
    notes: pages.map(({ page, time, before }) => `  ${page}: ${figure(before)} then ${ms(time)}`),
  });
}
