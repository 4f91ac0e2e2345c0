import { remembering } from './remember.ts';

/** A quantity or a percentage, as text such as "1.5", with at most four decimal places. */
export type Decimal = string;

export const DECIMAL_PLACES = 4;
export const DECIMAL_ONE = 10_000n;

/** Reads plain decimal text as a count of 10^-places. Undefined if it is no number or would need rounding. */
export function parseScaled(text: string, places: number): bigint | undefined {
  const match = /^([+-]?)(\d{1,30})(?:\.(\d{1,30}))?$/.exec(text);
  if (!match) return undefined;
  const [, sign = '', whole = '', fraction = ''] = match;
  if (/[1-9]/.test(fraction.slice(places))) return undefined;
  return BigInt(sign + whole + fraction.slice(0, places).padEnd(places, '0'));
}

/** Writes a count of 10^-places with exactly that many places. */
export function formatScaled(value: bigint, places: number): string {
  const digits = (value < 0n ? -value : value).toString().padStart(places + 1, '0');
  const point = digits.length - places;
  return `${value < 0n ? '-' : ''}${digits.slice(0, point)}${places > 0 ? '.' : ''}${digits.slice(point)}`;
}

/** The decimal in ten-thousandths. */
export const scaled = remembering(1000, (value: Decimal): bigint => {
  const parsed = parseScaled(value, DECIMAL_PLACES);
  if (parsed === undefined) throw new RangeError(`${value} is not a decimal of up to 4 places`);
  return parsed;
});

/** The shortest text for a count of ten-thousandths: 15000n is "1.5". */
export function unscaled(value: bigint): Decimal {
  return formatScaled(value, DECIMAL_PLACES).replace(/\.?0+$/, '');
}

/** PostgreSQL pads a numeric, and the billing maths compares decimals as text. */
export const normalizeDecimal = remembering(1000, (value: Decimal): Decimal => unscaled(scaled(value)));
