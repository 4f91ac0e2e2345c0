import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import {
  abs,
  decimalText,
  divide,
  HUNDRED_PERCENT,
  ONE_UNIT,
  PLACES,
  scaled,
  sum,
} from '../books/decimal.ts';
import { accountClass } from '../books/fields.ts';
import type { Account, Line, LineAmountTypes, Priced } from '../books/model.ts';
import { fold } from '../books/table.ts';
import type { Call } from './call.ts';
import { refuse } from './errors.ts';
import { amount, checkLength, decimal, decimalDigits, findAccount, guid, text } from './input.ts';
import { unitPlaces } from './views.ts';

const trackingSchema = z.object({
  TrackingCategoryID: guid,
  TrackingOptionID: guid,
  Name: text,
  Option: text,
});
const lineSchema = z.object({
  LineItemID: guid,
  Description: text,
  Quantity: decimal(PLACES.quantity),
  UnitAmount: decimalDigits,
  LineAmount: amount,
  DiscountRate: decimal(PLACES.percent),
  DiscountAmount: amount,
  TaxType: text,
  TaxAmount: amount,
  AccountCode: text,
  AccountID: guid,
  Tracking: z.array(trackingSchema).optional(),
});
export const pricedSchema = z.object({
  LineAmountTypes: z.enum(['Exclusive', 'Inclusive', 'NoTax']).optional(),
  LineItems: z.array(lineSchema).optional(),
});
type LineInput = z.infer<typeof lineSchema>;

interface Rules {
  lineAmountTypes: LineAmountTypes;
  allowsDiscounts?: boolean;
  allowsTaxOverride?: boolean;
}

/** Quantity times unit amount has 8 places, and an amount has 2. */
const PRODUCT_PER_CENT = 1_000_000n;

function lineAmount(call: Call, input: LineInput, rules: Rules, old?: Line) {
  const places = unitPlaces(call);
  const stated = input.LineAmount;
  const givenUnit =
    input.UnitAmount && scaled(input.UnitAmount, places) * 10n ** BigInt(PLACES.unit - places);
  let unitAmount = typeof givenUnit === 'bigint' ? givenUnit : undefined;
  let quantity = input.Quantity ?? old?.quantity;
  if (stated !== undefined && unitAmount) quantity ??= divide(stated * PRODUCT_PER_CENT, unitAmount);
  quantity ??= ONE_UNIT;
  const isDerived = stated !== undefined && (unitAmount === undefined || input.Quantity === undefined);
  if (stated !== undefined && quantity !== 0n) unitAmount ??= divide(stated * PRODUCT_PER_CENT, quantity);
  unitAmount ??= old?.unitAmount ?? 0n;

  const discountRate = input.DiscountRate ?? old?.discountRate;
  const discountAmount = input.DiscountAmount ?? old?.discountAmount;
  if (!rules.allowsDiscounts && (discountRate || discountAmount)) {
    refuse('Discounts are only supported on sales invoices.');
  }
  const product = quantity * unitAmount * (HUNDRED_PERCENT - (discountRate ?? 0n));
  const gross = divide(product, PRODUCT_PER_CENT * HUNDRED_PERCENT, call.switches.ties);
  if ((discountAmount ?? gross) > gross || (discountRate ?? 0n) > HUNDRED_PERCENT) {
    refuse('The discount cannot be greater than the line amount.');
  }
  const worked = gross - (discountAmount ?? 0n);
  if (stated !== undefined && !isDerived && stated !== worked) {
    refuse(
      `The line total ${decimalText(stated)} does not match the expected line total ${decimalText(worked)}`,
    );
  }
  return { quantity, unitAmount, discountRate, discountAmount, amount: stated ?? worked };
}

function lineAccount(call: Call, { AccountID, AccountCode }: LineInput, old?: Line): Account | undefined {
  if (!AccountID && !AccountCode) return old?.account;
  const account = findAccount(call, { AccountID, Code: AccountCode });
  if (account && account.type !== 'BANK' && account.system !== 'DEBTORS' && account.system !== 'CREDITORS') {
    return account;
  }
  call.warnings.push(`Account code '${AccountCode ?? AccountID}' is not a valid code for this document.`);
  return undefined;
}

function taxPercent({ tenant }: Call, taxType: string | undefined, account: Account | undefined): bigint {
  if (!taxType) return 0n;
  const rate = tenant.organisation.taxRates.find(({ type }) => type === taxType);
  if (!rate)
    refuse(`The TaxType code '${taxType}' does not exist or cannot be used for this type of transaction.`);
  const unsuitedClass = { sales: 'EXPENSE', purchases: 'REVENUE', both: 'none' }[rate.side];
  if (account && accountClass(account.type) === unsuitedClass) {
    refuse(`The TaxType code '${taxType}' cannot be used with account code '${account.code}'.`);
  }
  return rate.percent;
}

function lineTracking(call: Call, wanted: z.infer<typeof trackingSchema>[]): Line['tracking'] {
  const named =
    (id?: string, name = '') =>
    (candidate: { id: string; name: string }) =>
      candidate.id === id || fold(candidate.name) === fold(name);
  return wanted.flatMap(({ TrackingCategoryID, TrackingOptionID, Name, Option }) => {
    const category = call.tenant.organisation.trackingCategories.find(named(TrackingCategoryID, Name));
    const option = category?.options.find(named(TrackingOptionID, Option));
    if (category && option) {
      return {
        TrackingCategoryID: category.id,
        TrackingOptionID: option.id,
        Name: category.name,
        Option: option.name,
      };
    }
    call.warnings.push(
      `The tracking option '${Option ?? TrackingOptionID}' does not exist and was left out.`,
    );
    return [];
  });
}

function priceLine(call: Call, input: LineInput, rules: Rules, old?: Line): Line {
  checkLength('Description', input.Description, 4000);
  const amounts = lineAmount(call, input, rules, old);
  const account = lineAccount(call, input, old);
  const taxType =
    rules.lineAmountTypes === 'NoTax' ? 'NONE' : input.TaxType || old?.taxType || account?.taxType;
  const percent = taxPercent(call, taxType, account);
  const { ties } = call.switches;
  const worked =
    rules.lineAmountTypes === 'Inclusive'
      ? amounts.amount - divide(amounts.amount * HUNDRED_PERCENT, HUNDRED_PERCENT + percent, ties)
      : divide(amounts.amount * percent, HUNDRED_PERCENT, ties);
  const kept = old?.amount === amounts.amount && old.taxType === taxType ? old.tax : undefined;
  const tax = rules.lineAmountTypes === 'NoTax' ? 0n : (input.TaxAmount ?? kept ?? worked);
  if (tax !== worked && !rules.allowsTaxOverride) {
    refuse(`The TaxAmount ${decimalText(tax)} does not match the expected amount ${decimalText(worked)}`);
  }
  if (tax !== worked && abs(tax) * 100n > abs(amounts.unitAmount)) {
    refuse('The TaxAmount specified cannot be greater than the UnitAmount.');
  }
  const tracking = input.Tracking ? lineTracking(call, input.Tracking) : (old?.tracking ?? []);
  const description = input.Description ?? old?.description;
  return { id: old?.id ?? randomUUID(), description, ...amounts, tax, taxType, account, tracking };
}

/** Keeps the lines sent with their id, adds those without one and drops the rest. Tax is rounded per line. */
export function price(
  call: Call,
  input: z.infer<typeof pricedSchema>,
  usual: Rules,
  existing?: Priced,
): Priced {
  const lineAmountTypes = input.LineAmountTypes ?? existing?.lineAmountTypes ?? usual.lineAmountTypes;
  const oldLines = new Map(existing?.lines.map((line) => [line.id, line]));
  const isSameBasis = lineAmountTypes === existing?.lineAmountTypes;
  const inputs: LineInput[] = input.LineItems ?? [...oldLines.keys()].map((LineItemID) => ({ LineItemID }));
  const lines = inputs.map((line) => {
    const old = oldLines.get(line.LineItemID ?? '');
    if (existing && line.LineItemID && !old)
      refuse(`No line with the LineItemID ${line.LineItemID} was found.`);
    if (old && isSameBasis && !input.LineItems) return old;
    // Tax that was worked out on another basis must not be carried over.
    const carried = old && !isSameBasis ? { ...old, amount: 0n, tax: 0n } : old;
    return priceLine(call, line, { ...usual, lineAmountTypes }, carried);
  });
  const totalTax = sum(lines.map(({ tax }) => tax));
  const subTotal = sum(lines.map((line) => line.amount)) - (lineAmountTypes === 'Inclusive' ? totalTax : 0n);
  return { lineAmountTypes, lines, subTotal, totalTax, total: subTotal + totalTax };
}

/** What a draft may lack and a posted record may not. */
export function checkPostable(call: Call, lines: Line[]): void {
  if (lines.length === 0) refuse('One or more line items must be specified.');
  for (const line of lines) {
    if (!line.description) refuse('The description field is mandatory.');
    if (line.account?.status === 'ACTIVE' || (!line.account && line.amount === 0n)) continue;
    refuse(
      call.warnings.find((text) => text.startsWith('Account')) ?? 'A valid account code must be specified.',
    );
  }
}
