import { DAY_MS, type IsoDate } from './dates.ts';

const formats = new Map<string, Intl.DateTimeFormat>();

function formatFor(timeZone: string): Intl.DateTimeFormat {
  let format = formats.get(timeZone);
  if (!format) {
    format = new Intl.DateTimeFormat('en', { timeZone, year: 'numeric', month: '2-digit', day: '2-digit' });
    formats.set(timeZone, format);
  }
  return format;
}

/**
 * Names that Intl takes and PostgreSQL does not know, or reads otherwise: the sign of "+13:00" the other
 * way round, "CET" without its summer, and "IST" as Israel.
 */
const MISREAD = /^[^a-z]|^(?!UTC|GMT)[a-z]{3}$|^SystemV\/|Pacific-New|East-Saskatchewan/i;

export function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: name });
    return !MISREAD.test(name);
  } catch {
    return false;
  }
}

/** The calendar date in `timeZone` at that instant. */
export function localDate(instant: Date, timeZone: string): IsoDate {
  if (timeZone === 'UTC') return instant.toISOString().slice(0, 10);
  const parts = formatFor(timeZone).formatToParts(instant);
  const part = (type: string) => parts.find((candidate) => candidate.type === type)?.value;
  return `${part('year')}-${part('month')}-${part('day')}`;
}

/** The first instant of `date` in `timeZone`. It is searched for, since some days have no midnight. */
export function startOfDay(date: IsoDate, timeZone: string): Date {
  let before = (Date.parse(date) - DAY_MS) / 60_000;
  let within = (Date.parse(date) + DAY_MS) / 60_000;
  while (within - before > 1) {
    const middle = Math.floor((before + within) / 2);
    if (localDate(new Date(middle * 60_000), timeZone) < date) before = middle;
    else within = middle;
  }
  return new Date(within * 60_000);
}
