import { formatMoney } from '@tieout/money';
import { placesToLook, table } from '../print.ts';
import { AMOUNTS, type AmountName, amountOf, type Figures } from './figures.ts';
import type { Invoice } from './records.ts';
import type { Stage } from './stage.ts';

const NAMES = Object.keys(AMOUNTS) as AmountName[];

function currenciesOf(figures: Figures): string[] {
  return [...new Set(NAMES.flatMap((name) => figures.amounts[name].map(([currency]) => currency)))].sort();
}

/** With several currencies the totals are only checksums, so each currency's own figures come too. */
export function asJson(figures: Figures): object {
  const totals = (currency?: string) =>
    Object.fromEntries(NAMES.map((name) => [name, amountOf(figures, name, currency)]));
  const currencies = currenciesOf(figures);
  return {
    invoices: figures.invoices,
    ...totals(),
    open_findings: figures.open_findings,
    by_currency:
      currencies.length > 1 ? currencies.map((currency) => ({ currency, ...totals(currency) })) : undefined,
  };
}

export function asTable({ month, currency }: Stage, figures: Figures): string {
  const currencies = [currency, ...currenciesOf(figures).filter((other) => other !== currency)];
  const rows = [
    ['Invoices', String(figures.invoices)],
    ...NAMES.map((name) => [
      AMOUNTS[name],
      ...currencies.map((each) => formatMoney(amountOf(figures, name, each), each)),
    ]),
    ['Open findings', String(figures.open_findings)],
  ];
  return `\n${month.name}\n${table(rows, 'right')}`;
}

export async function whereNext({ fleet, api }: Stage): Promise<string> {
  const { data } = await api.get<{ data: Invoice[] }>('/v1/invoices?status=open&limit=1');
  const paymentUrl = data[0]?.payment_url;
  const rows = [
    ...placesToLook(fleet),
    ...(paymentUrl ? [['Pay an invoice', paymentUrl]] : []),
    ['Try the API', `curl -H "Authorization: Bearer ${api.key}" ${fleet.url}/v1/invoices`],
    ['Admin key', fleet.admin_key],
  ];
  return `\nWhere to look next\n${table(rows)}\n\nStripe, Xero and mail are simulated. Ctrl-C stops everything.`;
}
