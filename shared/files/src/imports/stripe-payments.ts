import { defineTable, type RowOf } from '../table/spec.ts';
import { IDENTIFIER } from './common-columns.ts';

const SETTLED = { type: 'amount', signed: true, currencyFrom: ['converted_currency', 'currency'] } as const;
const TOOK_MONEY = /^(paid|succeeded|refund|partial|dispute)/;

/** The export of the Payments page of Stripe's dashboard. */
export const stripePaymentsTable = defineTable({
  columns: {
    id: { ...IDENTIFIER, required: 'header', unique: true, aliases: ['charge id'] },
    created: {
      type: 'instant',
      required: true,
      aliases: ['created date (utc)', 'created (utc)', 'created date'],
    },
    amount: { type: 'amount', required: true },
    amount_refunded: { type: 'amount' },
    currency: { type: 'currency', required: true },
    status: { type: 'text', required: true },
    captured: { type: 'boolean' },
    converted_amount: SETTLED,
    converted_currency: { type: 'currency' },
    fee: SETTLED,
    taxes_on_fee: SETTLED,
    refunded_at: { type: 'instant', aliases: ['refunded date (utc)', 'refunded date'] },
    description: { type: 'text', maxLength: 2000 },
    payment_intent_id: IDENTIFIER,
    customer_id: IDENTIFIER,
    customer_email: { type: 'text', maxLength: 512 },
    transfer: { ...IDENTIFIER, aliases: ['payout id', 'payout'] },
  },
  toRow(values, { problem }) {
    const { id, amount, amount_refunded } = values;
    const status = values.status.toLowerCase().replace(/\s+/g, '_');
    const succeeded = TOOK_MONEY.test(status) && values.captured !== false;
    // An attempt that never reached a card has no charge.
    if (!id && succeeded) problem('id', 'a value is required');
    if (id && !/^(ch|py|pi)_\w+$/.test(id))
      problem('id', 'the id of a Stripe payment starts with ch_, py_ or pi_');
    if (amount_refunded && amount_refunded.minor > amount.minor) {
      problem('amount_refunded', `${amount_refunded.decimal} is more than the amount, ${amount.decimal}`);
    }
    const isIntent = id?.startsWith('pi_');
    return {
      charge_id: isIntent ? null : id,
      payment_intent_id: values.payment_intent_id ?? (isIntent ? id : null),
      created_at: values.created,
      /** Stripe's word, in snake case: paid, refunded, failed… */
      status,
      /** Whether money was taken, even if it was refunded or disputed later. */
      succeeded,
      amount_minor: amount.minor,
      refunded_minor: amount_refunded?.minor ?? 0,
      currency: amount.currency,
      /** The currency of the converted amount and the fee. */
      settlement_currency: values.converted_currency ?? amount.currency,
      converted_amount_minor: values.converted_amount?.minor ?? null,
      fee_minor: values.fee?.minor ?? null,
      fee_tax_minor: values.taxes_on_fee?.minor ?? null,
      refunded_at: values.refunded_at,
      description: values.description,
      customer_id: values.customer_id,
      customer_email: values.customer_email,
      payout_id: values.transfer?.startsWith('po_') ? values.transfer : null,
    };
  },
});

export type StripePaymentRow = RowOf<typeof stripePaymentsTable>;
