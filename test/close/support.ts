import type { Json } from '../support/api.ts';
import type { Fleet, Organization } from '../support/fleet.ts';

export const MARCH = { from: '2031-03-01', to: '2031-03-31' };

export type StatementLine = [date: string, text: string, amount: string];

export function statementCsv(lines: readonly StatementLine[]): string {
  return ['Date,Description,Amount', ...lines.map((line) => line.join(','))].join('\n');
}

export const major = (minor: number) => (minor / 100).toFixed(2);

export function importLines(org: Organization, lines: readonly StatementLine[], query = ''): Promise<Json> {
  return org.post(`/v1/imports/bank-transactions${query}`, statementCsv(lines));
}

export async function bankLine(org: Organization, text: string): Promise<Json> {
  return (await org.get(`/v1/bank-lines?q=${encodeURIComponent(text)}`)).data[0];
}

/** An untaxed invoice to a company of that name, which is made if need be. */
export async function bill(org: Organization, name: string, amount: number, more = {}): Promise<Json> {
  const [known] = (await org.get(`/v1/companies?q=${encodeURIComponent(name)}`)).data;
  const company = known ?? (await org.post('/v1/companies', { name }));
  const lines = [{ description: 'Desk', quantity: 1, unit_amount_minor: amount }];
  return org.post('/v1/invoices', { company_id: company.id, lines, ...more });
}

export function markPaid(org: Organization, invoice: Json, amount_minor: number, more = {}): Promise<Json> {
  return org.post(`/v1/invoices/${invoice.id}/mark-paid`, { amount_minor, method: 'bank_transfer', ...more });
}

export async function payByCard(fleet: Fleet, org: Organization, invoice: Json): Promise<void> {
  const { checkout_session_id } = await org.post(`/v1/invoices/${invoice.id}/pay`);
  await fleet.stripe.post(`/checkout/${checkout_session_id}/complete`);
}

export async function paymentOf(org: Organization, invoice: Json): Promise<Json> {
  return (await org.get(`/v1/payments?invoice_id=${invoice.id}`)).data[0];
}

/** Stripe's payout of the whole balance, with the day on which it is due at the bank. */
export async function payOut(fleet: Fleet, org: Organization): Promise<Json> {
  const payout = await fleet.stripe.post('/payouts', { account: org.stripeAccountId });
  return { ...payout, arrives: new Date(payout.arrival_date * 1000).toISOString().slice(0, 10) };
}

/** The accounts that are not at zero. */
export async function balances(org: Organization): Promise<Record<string, number>> {
  const { data } = await org.get('/v1/ledger/balances');
  return Object.fromEntries(
    data.filter((row) => row.balance_minor !== 0).map((row) => [row.account, row.balance_minor]),
  );
}

export const kindsAndAmounts = (findings: Json[]) =>
  findings.map(({ kind, amount_minor }) => [kind, amount_minor]);
