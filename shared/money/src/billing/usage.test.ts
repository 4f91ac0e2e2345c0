import { monthAround } from '../days.ts';
import { allowanceFor, unbilledExcess } from './usage.ts';

const plans = new Map([
  ['small', { kind: 'plan', usage_included: 100, usage_price_minor: 50 }],
  ['large', { kind: 'plan', usage_included: 500, usage_price_minor: null }],
  ['pack', { kind: 'addon', usage_included: 25, usage_price_minor: 10 }],
]);
const held = (plan_id, start_date, end_date = null, quantity = '1') => ({
  start_date,
  end_date,
  terms: [{ effective_date: start_date, plan_id, quantity, currency: 'NOK', location_id: null }],
});
const inApril = (...memberships) => allowanceFor(memberships, plans, monthAround('2027-04-09'));

test('add-ons add to the allowance, and the plan prices the excess', () => {
  expect(inApril(held('small', '2027-04-20'), held('pack', '2027-01-01', null, '2'))).toMatchObject({
    included: '150',
    excess: { plan_id: 'small', unit_amount_minor: 50 },
  });
});

test('a plan that replaces another does not add to it', () => {
  const allowance = inApril(held('small', '2027-01-01', '2027-04-10'), held('large', '2027-04-11'));
  expect(allowance).toEqual({ included: '500', excess: null });
});

test('a leaver keeps the allowance for the last month and has none after it', () => {
  expect(inApril(held('small', '2027-01-01', '2027-04-10')).included).toBe('100');
  expect(inApril(held('small', '2027-01-01', '2027-03-31'), held('large', '2027-05-01'))).toBeUndefined();
});

test('late events are billed once', () => {
  expect(unbilledExcess('90', '100', '0')).toBe('0');
  expect(unbilledExcess('130', '100', '0')).toBe('30');
  expect(unbilledExcess('132.5', '100', '30')).toBe('2.5');
});
