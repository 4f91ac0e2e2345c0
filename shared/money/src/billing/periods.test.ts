import { toDate, toDay } from '../days.ts';
import { periodAround, scheduleFor } from './periods.ts';

test.each([
  ['month', '2027-01-31', 31, '2027-02-27', '2027-01-31', '2027-02-27'],
  ['month', '2027-01-31', 31, '2027-02-28', '2027-02-28', '2027-03-30'],
  ['month', '2027-02-28', 31, '2027-03-31', '2027-03-31', '2027-04-29'],
  ['quarter', '2030-01-01', 1, '2027-05-20', '2027-04-01', '2027-06-30'],
  ['year', '2028-02-29', 29, '2031-06-01', '2031-02-28', '2032-02-28'],
])('a %s anchored on %s, day %i, around %s', (interval, anchor_date, billing_day, date, start, end) => {
  const period = periodAround({ anchor_date, billing_day }, interval, toDay(date));
  expect([toDate(period.start), toDate(period.end)]).toEqual([start, end]);
});

test.each([
  [{}, { anchor_date: '2027-03-05', billing_day: 5 }],
  [{ billing_day: 31 }, { anchor_date: '2027-02-28', billing_day: 31 }],
  [{ anchor_date: '2020-01-17' }, { anchor_date: '2020-01-17', billing_day: 17 }],
  [
    { anchor_date: '2027-04-30', billing_day: 31 },
    { anchor_date: '2027-04-30', billing_day: 31 },
  ],
  [{ anchor_date: '2027-04-30', billing_day: 1 }, undefined],
])('the schedule of a membership from 10 February, given %j', (given, schedule) => {
  expect(scheduleFor({ start_date: '2027-02-10', ...given }, 5)).toEqual(schedule);
});
