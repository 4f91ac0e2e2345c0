import { DAY_MS, type IsoDate } from '@tieout/money';
import type { Time } from './dates.ts';

const formats = new Map<string, Intl.DateTimeFormat>();

function offsetMs(instant: number, timeZone: string): number {
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  const [, sign, hours, minutes] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(instant)) ?? [];
  return sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000 : 0;
}

/** Of a time that the clocks pass twice, the first is taken. */
function fromWallClock(wall: number, timeZone: string): number {
  if (timeZone === 'UTC') return wall;
  const before = offsetMs(wall - DAY_MS, timeZone);
  const after = offsetMs(wall + DAY_MS, timeZone);
  if (before === after) return wall - before;
  return wall - ([before, after].find((offset) => offsetMs(wall - offset, timeZone) === offset) ?? before);
}

export function instantOf(date: IsoDate, time: Time | undefined, timeZone: string): string {
  const wall = Date.parse(date) + (time?.seconds ?? 0) * 1000;
  const offset = time?.offsetMinutes;
  return new Date(
    offset === undefined ? fromWallClock(wall, timeZone) : wall - offset * 60_000,
  ).toISOString();
}
