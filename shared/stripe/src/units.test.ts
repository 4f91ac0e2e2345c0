import { CURRENCIES } from '@tieout/money';
import { fromStripeAmount, stripeStep, toStripeAmount } from './units.ts';

test.each([
  ['USD', 1099, 1099],
  ['JPY', 500, 500],
  ['HUF', 1045, 1045],
  ['ISK', 5, 500],
  ['UGX', 5, 500],
  ['MGA', 50_000, 500],
  ['KWD', 5120, 5120],
])('%s %d is %d to Stripe', (currency, minor, units) => {
  expect(toStripeAmount(minor, currency)).toBe(units);
  expect(fromStripeAmount(units, currency.toLowerCase())).toBe(minor);
});

test('an amount that Stripe cannot move is refused, never rounded', () => {
  expect(() => toStripeAmount(5124, 'KWD')).toThrow('steps of');
  expect(() => toStripeAmount(50_050, 'MGA')).toThrow('steps of');
});

test('a fee in fractions of a krona is rounded half away from zero', () => {
  expect([149, 150, -150].map((units) => fromStripeAmount(units, 'isk'))).toEqual([1, 2, -2]);
});

test('every currency comes back as it went', () => {
  for (const currency of CURRENCIES) {
    const minor = 12_347 * stripeStep(currency);
    expect([currency, fromStripeAmount(toStripeAmount(minor, currency), currency)]).toEqual([
      currency,
      minor,
    ]);
  }
});
