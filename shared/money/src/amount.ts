import { minorPlaces } from './currency.ts';
import { DECIMAL_ONE, type Decimal, formatScaled, parseScaled, scaled } from './decimal.ts';

/** The largest amount on one line or document. It leaves room to add thousands of them exactly. */
export const MAX_AMOUNT_MINOR = 999_999_999_999;

export class AmountTooLarge extends RangeError {
  constructor() {
    super(`An amount may be at most ${MAX_AMOUNT_MINOR} minor units`);
  }
}

/** numerator / denominator to the nearest whole number, halves away from zero. */
export function divideRounded(numerator: bigint, denominator: bigint): number {
  const negative = numerator < 0n !== denominator < 0n;
  const top = numerator < 0n ? -numerator : numerator;
  const bottom = denominator < 0n ? -denominator : denominator;
  const rounded = (2n * top + bottom) / (2n * bottom);
  const result = Number(negative ? -rounded : rounded);
  if (!Number.isSafeInteger(result)) throw new AmountTooLarge();
  return result;
}

/** amount x part / whole, rounded. */
export function fractionOf(amount: number, part: number, whole: number): number {
  return divideRounded(BigInt(amount) * BigInt(part), BigInt(whole));
}

export function timesQuantity(unitAmount: number, quantity: Decimal): number {
  return divideRounded(BigInt(unitAmount) * scaled(quantity), DECIMAL_ONE);
}

export function percentOf(amount: number, percent: Decimal): number {
  return divideRounded(BigInt(amount) * scaled(percent), 100n * DECIMAL_ONE);
}

export function sum(amounts: readonly number[]): number {
  return amounts.reduce((total, amount) => total + amount, 0);
}

export function sumOf<T>(items: readonly T[], amountOf: (item: T) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}

/**
 * Splits `amount` in proportion to `weights` (none negative) by largest remainder, so that the shares
 * add up exactly. Ties go to the earlier weight.
 */
export function spread(amount: number, weights: readonly number[]): number[] {
  if (amount === 0) return weights.map(() => 0);
  if (amount < 0) return spread(-amount, weights).map((share) => 0 - share);
  const whole = BigInt(sum(weights));
  if (whole <= 0n) throw new RangeError('There is nothing to spread the amount over');
  const parts = weights.map((weight) => {
    const exact = BigInt(amount) * BigInt(weight);
    return { share: Number(exact / whole), remainder: exact % whole };
  });
  const leftOver = amount - sumOf(parts, (part) => part.share);
  const byRemainder = parts.toSorted((a, b) => Number(b.remainder - a.remainder));
  for (const part of byRemainder.slice(0, leftOver)) part.share += 1;
  return parts.map((part) => part.share);
}

/** 8400 GBP is "84.00". */
export function toMajor(amountMinor: number, currency: string): string {
  return formatScaled(BigInt(amountMinor), minorPlaces(currency));
}

/** "84.00" GBP is 8400. Undefined if the text is no number or is finer than the currency's minor unit. */
export function toMinor(major: string, currency: string): number | undefined {
  const parsed = parseScaled(major, minorPlaces(currency));
  return parsed !== undefined && Number.isSafeInteger(Number(parsed)) ? Number(parsed) : undefined;
}

const formats = new Map<string, Intl.NumberFormat>();

/** An amount for people to read, such as "£1,084.00". */
export function formatMoney(amountMinor: number, currency: string, locale = 'en'): string {
  const key = `${locale} ${currency}`;
  let format = formats.get(key);
  if (!format) {
    const places = minorPlaces(currency);
    const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
    format = new Intl.NumberFormat(locale, { style: 'currency', currency, ...digits });
    formats.set(key, format);
  }
  return format.format(toMajor(amountMinor, currency) as Intl.StringNumericLiteral);
}
