import { writeCsv } from '@tieout/files';
import { addDays, minorPlaces } from '@tieout/money';
import { fromStripeAmount, fromStripeTime } from '@tieout/stripe/units';
import type { Invoice } from './records.ts';
import type { Stage } from './stage.ts';

interface StripePayout {
  currency: string;
  amount: number;
  status: string;
  arrival_date: number;
}

/** The month as the operator's bank saw it: Stripe's payouts, one late payer's transfer, and the rent. */
export async function bankStatement({ api, stripe, month, currency }: Stage): Promise<string> {
  const payouts = (await stripe.list<StripePayout>('/v1/payouts', 100)).filter(
    ({ status }) => status === 'paid',
  );
  const unpaid = (await api.list<Invoice>('/v1/invoices?status=open')).filter(
    (each) => each.currency === currency,
  );
  const lines = [
    { date: month.first, text: 'RENT', minor: -4200 * 10 ** minorPlaces(currency), currency },
    ...unpaid.slice(1, 2).map((invoice) => ({
      date: addDays(month.first, 17),
      text: `${invoice.company_name.toUpperCase()} ${invoice.number}`,
      minor: invoice.amount_due_minor,
      currency,
    })),
    ...payouts.map((payout) => ({
      date: fromStripeTime(payout.arrival_date).toISOString().slice(0, 10),
      text: 'STRIPE PAYOUT',
      minor: fromStripeAmount(payout.amount, payout.currency),
      currency: payout.currency.toUpperCase(),
    })),
  ];
  const pieces = writeCsv(lines, {
    Date: (line) => line.date,
    Description: (line) => line.text,
    Amount: (line) => line,
    Currency: (line) => line.currency,
  });
  let csv = '';
  for await (const piece of pieces) csv += piece;
  return csv;
}
