import fc from 'fast-check';
import { daysBetween, isIsoDate } from './dates.ts';
import { addDays, monthAround, monthOf, toDate, toDay } from './days.ts';
import { isTimeZone, localDate, startOfDay } from './zones.ts';

test('only real dates are dates', () => {
  const texts = ['2028-02-29', '2027-02-29', '2100-02-29', '2027-13-01', '2027-1-1'];
  expect(texts.filter(isIsoDate)).toEqual(['2028-02-29']);
});

test('days are counted across leap days and years', () => {
  expect(addDays('2028-02-28', 2)).toBe('2028-03-01');
  expect(daysBetween('2027-12-31', '2028-12-31')).toBe(366);
  expect(monthAround('2100-02-10')).toEqual({ start_date: '2100-02-01', end_date: '2100-02-28' });
});

test("day numbers agree with the platform's calendar from the year 1 to 9999", () => {
  const property = fc.property(fc.integer({ min: -719_162, max: 2_932_896 }), (day) => {
    const date = new Date(day * 86_400_000);
    return toDay(toDate(day)) === day && monthOf(day) === date.getUTCFullYear() * 12 + date.getUTCMonth();
  });
  fc.assert(property, { seed: 1970, numRuns: 5000 });
});

test('an instant has different dates east and west of UTC', () => {
  const instant = new Date('2027-07-19T12:00:00Z');
  expect(localDate(instant, 'Pacific/Auckland')).toBe('2027-07-20');
  expect(localDate(instant, 'Pacific/Pago_Pago')).toBe('2027-07-19');
  const names = ['Europe/Oslo', 'UTC', '+13:00', 'Mars/Olympus', 'BST', 'IST', 'AET', 'SystemV/EST5'];
  expect(names.filter(isTimeZone)).toEqual(['Europe/Oslo', 'UTC']);
});

test.each([
  ['2027-01-01', 'Pacific/Kiritimati', '2026-12-31T10:00:00.000Z'],
  ['2027-01-01', 'Asia/Kathmandu', '2026-12-31T18:15:00.000Z'],
  ['2018-11-04', 'America/Sao_Paulo', '2018-11-04T03:00:00.000Z'],
])('%s starts in %s at %s', (date, zone, instant) => {
  expect(startOfDay(date, zone).toISOString()).toBe(instant);
});
