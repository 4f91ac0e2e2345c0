import { monthAfter, moveExampleTo } from './month.ts';

test.each([
  ['2026-12-31T23:59:59Z', { first: '2027-01-01', last: '2027-01-31', name: 'January 2027' }],
  ['2028-01-31T00:00:00Z', { first: '2028-02-01', last: '2028-02-29', name: 'February 2028' }],
])('the month after %s', (today, month) => {
  expect(monthAfter(new Date(today))).toEqual(month);
});

test("the example's dates keep their place in the month", () => {
  const march = monthAfter(new Date('2029-02-10T00:00:00Z'));
  expect(moveExampleTo(march, '2027-01-11,2026-12-31,2026-12-30,2026-11-30,2024-06-01')).toBe(
    '2029-03-11,2029-02-28,2029-02-28,2029-01-31,2026-08-01',
  );
});
