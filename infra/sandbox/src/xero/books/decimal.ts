import type { Switches } from '../switches.ts';

/** Decimal places. Xero keeps amounts to 2 in every currency. */
export const PLACES = { amount: 2, unit: 4, quantity: 4, percent: 4, rate: 6 } as const;
export const ONE_UNIT = 10_000n;
export const HUNDRED_PERCENT = 1_000_000n;
export const RATE_OF_ONE = 1_000_000n;

export const abs = (value: bigint) => (value < 0n ? -value : value);
export const sum = (values: bigint[]) => values.reduce((total, value) => total + value, 0n);

/** Rounds to the nearest integer. */
export function divide(top: bigint, bottom: bigint, ties: Switches['ties'] = 'away_from_zero'): bigint {
  const negative = top < 0n !== bottom < 0n;
  const whole = abs(top) / abs(bottom);
  const excess = (abs(top) % abs(bottom)) * 2n - abs(bottom);
  const tieGoesOut = { away_from_zero: true, even: whole % 2n === 1n, up: !negative }[ties];
  const size = excess > 0n || (excess === 0n && tieGoesOut) ? whole + 1n : whole;
  return negative ? -size : size;
}

export const DECIMAL = /^(-?\d{1,15})(?:\.(\d{1,30}))?(?:e(-\d{1,2}))?$/;

/** Reads the digits as written, so "1.005" is never 1.00499…, into units of 10^-places. */
export function scaled(text: string, places: number): bigint {
  const [, whole, fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) throw new Error(`${text} is not a decimal number`);
  const written = fraction.length - Number(exponent);
  return divide(BigInt(whole + fraction) * 10n ** BigInt(places), 10n ** BigInt(written));
}

export function decimalText(value: bigint, places: number = PLACES.amount): string {
  const digits = String(abs(value)).padStart(places + 1, '0');
  return `${value < 0n ? '-' : ''}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** For JSON only. One correctly rounded division prints as the exact decimal. */
export const jsonNumber = (value: bigint, places: number = PLACES.amount) => Number(value) / 10 ** places;

/** A rate is foreign units for one base unit. */
export const toBase = (amount: bigint, rate: bigint) => divide(amount * RATE_OF_ONE, rate);
