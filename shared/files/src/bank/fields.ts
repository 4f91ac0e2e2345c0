import { type IsoDate, isCurrency, isIsoDate } from '@tieout/money';
import { quoted, Unreadable } from '../problems.ts';
import { toAmount } from '../table/read-number.ts';
import { readFigure, splitNumber } from '../values/numbers.ts';

/** The day as the bank wrote it: its own time zone decides which statement a line belongs to. */
export function dayIn(text: string | undefined): IsoDate | undefined {
  const day = /^(\d{4})-?(\d{2})-?(\d{2})/
    .exec(text ?? '')
    ?.slice(1)
    .join('-');
  return day && isIsoDate(day) && day >= '1900' ? day : undefined;
}

export function readDay(text: string | undefined): IsoDate | Unreadable {
  return dayIn(text) ?? new Unreadable(text ? `${quoted(text)} is not a date` : 'a value is required');
}

/** OFX and CAMT have no thousands separators, so a lone point or comma is the decimal mark. */
export function readMinor(text: string | undefined, currency: string): number | Unreadable {
  if (!text) return new Unreadable('a value is required');
  if (!isCurrency(currency)) return new Unreadable(`${quoted(currency)} is not an ISO 4217 currency code`);
  const written = splitNumber(text);
  const mark = text.lastIndexOf(',') > text.lastIndexOf('.') ? 'comma' : 'point';
  const figure = written?.marks.length === 0 ? readFigure(written.figure, mark) : undefined;
  const amount = figure
    ? toAmount((written?.negative ? '-' : '') + figure, currency)
    : new Unreadable('is not a number');
  return amount instanceof Unreadable ? new Unreadable(`${quoted(text)} ${amount.cause}`) : amount.minor;
}
