import { defineTable, type RowOf } from '../table/spec.ts';
import { IDENTIFIER } from './common-columns.ts';

const SIGNED = { type: 'amount', required: true, signed: true } as const;

/** Stripe's itemised payout reconciliation report. Its `_utc` columns are preferred to the local ones. */
export const stripePayoutItemsTable = defineTable({
  columns: {
    automatic_payout_id: { ...IDENTIFIER, required: true, aliases: ['payout id'] },
    automatic_payout_effective_at_utc: { type: 'instant', aliases: ['automatic payout effective at'] },
    balance_transaction_id: { ...IDENTIFIER, required: true, unique: true },
    created_utc: { type: 'instant', required: true, aliases: ['created'] },
    available_on_utc: { type: 'instant', aliases: ['available on'] },
    currency: { type: 'currency', required: true },
    gross: SIGNED,
    fee: SIGNED,
    net: SIGNED,
    reporting_category: { type: 'text', required: true },
    description: { type: 'text', maxLength: 2000 },
    source_id: IDENTIFIER,
    charge_id: IDENTIFIER,
    payment_intent_id: IDENTIFIER,
    customer_facing_amount: {
      type: 'amount',
      signed: true,
      currencyFrom: ['customer_facing_currency', 'currency'],
    },
    customer_facing_currency: { type: 'currency' },
  },
  toRow(values, { problem }) {
    const { gross, fee, net } = values;
    const fee_minor = gross.minor - net.minor;
    // Reports differ in the sign that they give a fee, so only its size is checked.
    if (Math.abs(fee_minor) !== Math.abs(fee.minor)) {
      problem('net', `${net.decimal} is not the gross of ${gross.decimal} less the fee of ${fee.decimal}`);
    }
    return {
      payout_id: values.automatic_payout_id,
      payout_effective_at: values.automatic_payout_effective_at_utc,
      balance_transaction_id: values.balance_transaction_id,
      created_at: values.created_utc,
      available_at: values.available_on_utc,
      currency: values.currency,
      gross_minor: gross.minor,
      /** Positive when Stripe charged it. */
      fee_minor,
      net_minor: net.minor,
      reporting_category: values.reporting_category.toLowerCase(),
      description: values.description,
      source_id: values.source_id,
      charge_id: values.charge_id,
      payment_intent_id: values.payment_intent_id,
      customer_facing_amount_minor: values.customer_facing_amount?.minor ?? null,
      customer_facing_currency: values.customer_facing_currency,
    };
  },
});

export type StripePayoutItemRow = RowOf<typeof stripePayoutItemsTable>;
