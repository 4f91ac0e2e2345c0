import type { Json } from '../support/api.ts';
import type { Fleet, Organization, OrganizationOptions } from '../support/fleet.ts';

export const NOW = '2031-03-10T12:00:00Z';

export const line = (unit_amount_minor: number, more = {}) => ({
  description: 'Meeting room',
  quantity: 1,
  unit_amount_minor,
  ...more,
});
export const taxed = (unit_amount_minor: number, more = {}) =>
  line(unit_amount_minor, { tax_code: 'VAT', ...more });

/** An organization that charges 20% VAT, with one company to bill. */
export async function openShop(fleet: Fleet, options: OrganizationOptions = {}) {
  const org = await fleet.createOrganization({
    currency: 'GBP',
    tax_rates: [{ code: 'VAT', percent: 20 }],
    ...options,
  });
  const email = `accounts@${org.id.replace('_', '-')}.example`;
  const company = await org.post('/v1/companies', { name: 'Kestrel Design', email });
  return {
    org,
    company,
    invoice: (lines: object[], more = {}): Promise<Json> =>
      org.post('/v1/invoices', { company_id: company.id, lines, ...more }),
    read: (invoice: Json): Promise<Json> => org.get(`/v1/invoices/${invoice.id}`),
    act: (invoice: Json, action: string, body = {}): Promise<Json> =>
      org.post(`/v1/invoices/${invoice.id}/${action}`, body),
    pay: (invoice: Json, amount_minor: number, more = {}): Promise<Json> =>
      org.post(`/v1/invoices/${invoice.id}/mark-paid`, { amount_minor, method: 'bank_transfer', ...more }),
    balances: () => balances(fleet, org),
    /** Closing for real takes a clean reconciliation, which is tested with the close. */
    closeThrough: (date: string) =>
      fleet.sql('update organizations set closed_through = $2 where id = $1', [org.id, date]),
  };
}

/** The ledger's accounts that are not at zero, debits positive. */
async function balances(fleet: Fleet, org: Organization): Promise<Record<string, number>> {
  const rows = await fleet.sql(
    `select account, sum(amount)::int as balance from ledger,
       lateral (values (debit_account, amount_minor), (credit_account, -amount_minor)) side (account, amount)
     where organization_id = $1 group by 1 having sum(amount) <> 0`,
    [org.id],
  );
  return Object.fromEntries(rows.map((row) => [row.account, row.balance]));
}

export const refusal = (status: number, code: string, field?: string) => ({
  status,
  code,
  ...(field && { problem: { field } }),
});

export async function download(org: Pick<Organization, 'url' | 'key'>, path: string) {
  const response = await fetch(org.url + path, {
    headers: org.key ? { authorization: `Bearer ${org.key}` } : {},
  });
  return {
    status: response.status,
    headers: response.headers,
    bytes: Buffer.from(await response.arrayBuffer()),
  };
}
