import { sumOf } from '@tieout/money';
import { stringify } from 'csv-stringify/sync';
import { majorUnits, toSettlement } from '../core/currencies.ts';
import type { BalanceTransaction, Charge } from '../core/objects.ts';
import type { Scope } from '../core/state.ts';
import { find, rowsOf } from '../core/store.ts';

const timestamp = (seconds: number) => new Date(seconds * 1000).toISOString().slice(0, 19).replace('T', ' ');

const PAYMENT_COLUMNS = [
  'id',
  'Created date (UTC)',
  'Amount',
  'Amount Refunded',
  'Currency',
  'Captured',
  'Converted Amount',
  'Converted Amount Refunded',
  'Converted Currency',
  'Decline Reason',
  'Description',
  'Fee',
  'Refunded date (UTC)',
  'Statement Descriptor',
  'Status',
  'Seller Message',
  'Taxes On Fee',
  'Card ID',
  'Customer ID',
  'Customer Description',
  'Customer Email',
  'Invoice ID',
  'Transfer',
  'PaymentIntent ID',
];
const PAYOUT_COLUMNS = [
  'automatic_payout_id',
  'automatic_payout_effective_at',
  'balance_transaction_id',
  'created',
  'available_on',
  'currency',
  'gross',
  'fee',
  'net',
  'reporting_category',
  'description',
  'source_id',
  'charge_id',
  'payment_intent_id',
];

function statusOf(charge: Charge): string {
  if (charge.status !== 'succeeded') return charge.status === 'failed' ? 'Failed' : 'Pending';
  return charge.refunded ? 'Refunded' : 'Paid';
}

function paymentRow(scope: Scope, charge: Charge, decimalMark: string) {
  const { account, world } = scope;
  const row = charge.balance_transaction
    ? find(scope, 'balance_transaction', charge.balance_transaction)
    : undefined;
  const customer = charge.customer ? find(scope, 'customer', charge.customer) : undefined;
  const refund = rowsOf(scope, 'refund', 'charge', charge.id).findLast(({ status }) => status !== 'failed');
  const money = (amount: number, currency = account.currency) =>
    majorUnits(amount, currency).replace('.', decimalMark);
  const converted = (amount: number) => toSettlement(account, amount, charge.currency).amount;
  const tax = sumOf(row?.fee_details.filter(({ type }) => type === 'tax') ?? [], ({ amount }) => amount);
  return [
    charge.id,
    timestamp(charge.created),
    money(charge.amount, charge.currency),
    money(charge.amount_refunded, charge.currency),
    charge.currency,
    String(charge.captured),
    money(row?.amount ?? converted(charge.amount)),
    money(converted(charge.amount_refunded)),
    account.currency,
    charge.outcome.reason,
    charge.description,
    money(row?.fee ?? 0),
    refund && timestamp(refund.created),
    account.name.toUpperCase().slice(0, 22),
    statusOf(charge),
    charge.outcome.seller_message,
    money(tax),
    charge.payment_method,
    charge.customer,
    customer?.description,
    customer?.email ?? charge.billing_details.email,
    null,
    row && world.state.payoutOf.get(row.id),
    charge.payment_intent,
  ];
}

/** The dashboard's payments export, newest first, with a column for each metadata key. */
export function paymentsCsv(scope: Scope, decimalMark = '.'): string {
  const charges = rowsOf(scope, 'charge').toReversed();
  const keys = [...new Set(charges.flatMap(({ metadata }) => Object.keys(metadata)))].sort();
  const rows = charges.map((charge) => [
    ...paymentRow(scope, charge, decimalMark),
    ...keys.map((key) => charge.metadata[key]),
  ]);
  return stringify([[...PAYMENT_COLUMNS, ...keys.map((key) => `${key} (metadata)`)], ...rows]);
}

function chargeBehind(scope: Scope, { source }: BalanceTransaction): Charge | undefined {
  const object = scope.world.state.objects.get(source ?? '')?.row;
  if (object?.object === 'refund' || object?.object === 'dispute')
    return find(scope, 'charge', object.charge);
  return object?.object === 'charge' ? object : undefined;
}

/** The itemised payout reconciliation report. It leaves out each payout's own row, so `net` sums to the payout. */
export function payoutsCsv(scope: Scope): string {
  const rows = rowsOf(scope, 'payout').flatMap((payout) =>
    rowsOf(scope, 'balance_transaction', 'payout', payout.id)
      .filter(({ id }) => id !== payout.balance_transaction)
      .map((row) => {
        const charge = chargeBehind(scope, row);
        const amounts = [row.amount, row.fee, row.net].map((amount) => majorUnits(amount, row.currency));
        return [
          payout.id,
          timestamp(payout.arrival_date),
          row.id,
          timestamp(row.created),
          timestamp(row.available_on),
          row.currency,
          ...amounts,
          row.reporting_category,
          row.description,
          row.source,
          charge?.id,
          charge?.payment_intent,
        ];
      }),
  );
  return stringify([PAYOUT_COLUMNS, ...rows]);
}
