import type { IsoDate } from '@tieout/money';
import type { DateOrder } from '../options.ts';

export interface Time {
  seconds: number;
  offsetMinutes?: number;
}

/** A date taken apart: what it would be under each order of day, month and year that makes it a date. */
export interface WrittenDate {
  readings: Partial<Record<DateOrder, IsoDate>>;
  time?: Time;
}

const foldName = (name: string) =>
  name
    .normalize('NFD')
    .replace(/[\p{M}.]/gu, '')
    .toLowerCase();

let monthsByName: Map<string, number> | undefined;

function monthNamed(name: string): number {
  if (!monthsByName) {
    monthsByName = new Map([['mrz', 3]]);
    for (const locale of ['sv', 'da', 'pt', 'it', 'es', 'nl', 'fr', 'de', 'en-GB', 'en']) {
      for (const month of ['long', 'short'] as const) {
        const format = new Intl.DateTimeFormat(locale, { month, timeZone: 'UTC' });
        for (let at = 0; at < 12; at++) monthsByName.set(foldName(format.format(Date.UTC(2001, at))), at + 1);
      }
    }
  }
  return monthsByName.get(foldName(name)) ?? 0;
}

function dateOf(yearText: string, month: number, day: number): IsoDate | undefined {
  const written = Number(yearText);
  const year = yearText.length === 2 ? written + (written < 70 ? 2000 : 1900) : written;
  if (year < 1900 || month < 1 || month > 12 || day < 1) return undefined;
  if (day > 28 && day > new Date(Date.UTC(year, month, 0)).getUTCDate()) return undefined;
  return `${year}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`;
}

const certain = (date: IsoDate | undefined) => ({ dmy: date, mdy: date, ymd: date });

const YEAR_FIRST = /^(\d{4})[-/.年 ] ?(\d{1,2})[-/.月 ] ?(\d{1,2})[.日]?$/;
const COMPACT = /^(\d{4})(\d{2})(\d{2})$/;
const YEAR_LAST = /^(\d{1,2})([-/. ]) ?(\d{1,2})\2 ?(\d{4}|\d{2})$/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;

function readNamed(text: string): IsoDate | undefined {
  const words = text.replace(/(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b/gi, ' ');
  if (/[^\p{L}\d\s,./'-]/u.test(words)) return undefined;
  const [name, otherName] = words.match(/\p{L}+/gu) ?? [];
  const [first, second, third] = words.match(/\d+/g) ?? [];
  if (!name || otherName || !first || !second || third) return undefined;
  const [year, day] = first.length === 4 ? [first, second] : [second, first];
  return /^(\d\d){1,2}$/.test(year) ? dateOf(year, monthNamed(name), Number(day)) : undefined;
}

function readingsOf(text: string): WrittenDate['readings'] {
  const [, year, month, day] = YEAR_FIRST.exec(text) ?? COMPACT.exec(text) ?? [];
  if (year) return certain(dateOf(year, Number(month), Number(day)));
  const [, first = '', separator, second, last] = YEAR_LAST.exec(text) ?? [];
  if (!last) return certain(readNamed(text));
  return {
    dmy: dateOf(last, Number(second), Number(first)),
    mdy: dateOf(last, Number(first), Number(second)),
    // Only with dashes is a short year commonly put first, as in 24-01-31.
    ymd: separator === '-' && last.length === 2 ? dateOf(first, Number(second), Number(last)) : undefined,
  };
}

const TIME =
  /(?:T|,? (?:at )?)(\d{1,2}):(\d{2})(?::(\d{2})(?:[.,]\d{1,9})?)? ?(?:([ap])\.?m\.?)? ?(Z|UTC|GMT)? ?(?:([+-])(\d{1,2}):?(\d{2})?)?$/i;

function timeOf(match: RegExpExecArray): Time | undefined {
  const [, hourText, minute, second = '0', half, utc, sign, offsetHours, offsetMinutes = '0'] = match;
  const written = Number(hourText);
  if (written > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 59) return undefined;
  if (Number(offsetHours ?? 0) > 14 || Number(offsetMinutes) > 59) return undefined;
  const hour = half ? (written % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : written;
  const seconds = hour * 3600 + Number(minute) * 60 + Number(second);
  if (!sign) return { seconds, offsetMinutes: utc ? 0 : undefined };
  return { seconds, offsetMinutes: Number(`${sign}1`) * (Number(offsetHours) * 60 + Number(offsetMinutes)) };
}

export function splitDate(written: string): WrittenDate | undefined {
  if (written.length > 80) return undefined;
  const text = written
    .replace(/^'/, '')
    .replace(/\s+/g, ' ')
    .replace(/[−–—‐‑]/g, '-')
    .replace(WEEKDAY, '');
  const clock = text.includes(':') ? TIME.exec(text) : null;
  const time = clock ? timeOf(clock) : undefined;
  if (clock && !time) return undefined;
  const readings = readingsOf(clock ? text.slice(0, clock.index) : text);
  return readings.dmy || readings.mdy || readings.ymd ? { readings, time } : undefined;
}

/** The order that this date proves, as 31/01/2024 does and 01/02/2024 does not. */
export function orderShownBy({ readings: { dmy, mdy, ymd } }: WrittenDate): DateOrder | undefined {
  if ([dmy, mdy, ymd].filter(Boolean).length !== 1) return undefined;
  if (dmy) return 'dmy';
  return mdy ? 'mdy' : 'ymd';
}
