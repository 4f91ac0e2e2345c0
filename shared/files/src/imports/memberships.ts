import { defineTable, type RowOf } from '../table/spec.ts';
import {
  COMPANY_HEADERS,
  COMPANY_ID_HEADERS,
  CURRENCY,
  EMAIL_HEADERS,
  IDENTIFIER,
} from './common-columns.ts';

export const membershipsTable = defineTable({
  columns: {
    company: { type: 'text', required: true, aliases: COMPANY_HEADERS },
    email: { type: 'email', required: 'header', aliases: EMAIL_HEADERS },
    location: { type: 'text', required: 'header', aliases: ['location name', 'site', 'building', 'branch'] },
    plan: {
      type: 'text',
      required: true,
      aliases: ['plan name', 'membership plan', 'membership', 'product'],
    },
    price: { type: 'amount', required: true, aliases: ['unit price', 'plan price', 'rate'] },
    start_date: {
      type: 'date',
      required: true,
      aliases: ['start', 'starts', 'starts on', 'started', 'joined'],
    },
    quantity: { type: 'decimal', min: 0.0001, max: 1_000_000, aliases: ['qty', 'seats', 'units'] },
    interval: {
      type: 'choice',
      aliases: ['billing interval', 'frequency', 'billing frequency', 'billing cycle', 'billing period'],
      choices: {
        month: ['monthly', 'months', 'per month', '1 month', 'mo', 'm'],
        quarter: ['quarterly', 'quarters', 'per quarter', '3 months', 'qtr', 'q'],
        year: ['yearly', 'years', 'annual', 'annually', 'per year', '1 year', '12 months', 'yr', 'y'],
      },
    },
    currency: CURRENCY,
    tax_code: { type: 'text', aliases: ['vat code', 'gst code'] },
    billing_day: { type: 'integer', min: 1, max: 31, aliases: ['bill day', 'billing day of month'] },
    anchor_date: { type: 'date', aliases: ['anchor', 'billing anchor'] },
    end_date: { type: 'date', aliases: ['end', 'ends', 'ends on', 'ended'] },
    billed_through: {
      type: 'date',
      aliases: ['billed thru', 'billed until', 'billed to', 'invoiced through', 'invoiced until'],
    },
    member_name: { type: 'text', aliases: ['member'] },
    company_external_id: { ...IDENTIFIER, aliases: COMPANY_ID_HEADERS },
    external_id: { ...IDENTIFIER, unique: true, aliases: ['membership id', 'membership external id'] },
    discount_percent: { type: 'decimal', percent: true, min: 0, max: 100, aliases: ['discount percentage'] },
    discount_amount: { type: 'amount', aliases: ['fixed discount'] },
    discount_end: { type: 'date', aliases: ['discount end date', 'discount ends', 'discount until'] },
    account_code: { type: 'text', aliases: ['revenue account', 'nominal code'] },
  },
  toRow(values, { problem }) {
    const { price, discount_amount, start_date, end_date } = values;
    const discount_percent = values.discount_percent === '0' ? null : values.discount_percent;
    const discount_minor = discount_amount?.minor || null;
    if (end_date && end_date < start_date)
      problem('end_date', `${end_date} is before the start, ${start_date}`);
    if (discount_percent && discount_minor)
      problem('discount_amount', 'give a percentage or an amount, not both');
    if (discount_amount && discount_amount.currency !== price.currency) {
      problem(
        'discount_amount',
        `it is in ${discount_amount.currency}, but the price is in ${price.currency}`,
      );
    }
    if (values.discount_end && !discount_percent && !discount_minor) {
      problem('discount_end', 'the row has no discount to end');
    }
    return {
      company: values.company,
      email: values.email,
      location: values.location,
      plan: values.plan,
      tax_code: values.tax_code,
      account_code: values.account_code,
      billing_day: values.billing_day,
      anchor_date: values.anchor_date,
      billed_through: values.billed_through,
      member_name: values.member_name,
      company_external_id: values.company_external_id,
      external_id: values.external_id,
      discount_end: values.discount_end,
      start_date,
      end_date,
      price_minor: price.minor,
      currency: price.currency,
      quantity: values.quantity ?? '1',
      interval: values.interval ?? 'month',
      discount_percent,
      discount_minor,
    };
  },
});

export type MembershipRow = RowOf<typeof membershipsTable>;
