import fc from 'fast-check';
import {
  AmountTooLarge,
  divideRounded,
  formatMoney,
  percentOf,
  spread,
  sum,
  timesQuantity,
  toMajor,
  toMinor,
} from './amount.ts';
import { normalizeDecimal, scaled } from './decimal.ts';

const seeded = { seed: 4217 };

test.each([
  [5n, 2n, 3],
  [-5n, 2n, -3],
  [5n, -2n, -3],
  [7n, 3n, 2],
  [-1n, 3n, 0],
])('%i / %i rounds to %i', (top, bottom, result) => {
  expect(divideRounded(top, bottom)).toBe(result);
});

test('products are exact where binary fractions are not', () => {
  expect(timesQuantity(100, '1.005')).toBe(101);
  expect(percentOf(2900, '0.5')).toBe(15);
  expect(timesQuantity(999_999_999_999, '0.9999')).toBe(999_899_999_999);
  expect(() => timesQuantity(999_999_999_999, '100000')).toThrow(AmountTooLarge);
});

test('a decimal has at most four places', () => {
  expect(['100', '1.5000', '0.0', '-0.25'].map(normalizeDecimal)).toEqual(['100', '1.5', '0', '-0.25']);
  for (const text of ['1.00001', '1e3', '', '1,5']) expect(() => scaled(text)).toThrow(RangeError);
});

test('shares go by largest remainder, ties to the earlier', () => {
  expect(spread(100, [1, 1, 1])).toEqual([34, 33, 33]);
  expect(spread(-10, [1, 0, 2])).toEqual([-3, 0, -7]);
});

test('shares add up, and each is within one unit of its exact part', () => {
  const weights = fc.array(fc.nat(1e6), { minLength: 1 }).filter((list) => sum(list) > 0);
  const property = fc.property(fc.integer({ min: -1e9, max: 1e9 }), weights, (amount, list) => {
    const shares = spread(amount, list);
    expect(sum(shares)).toBe(amount);
    for (const [index, share] of shares.entries()) {
      expect(Math.abs(share - (amount * list[index]) / sum(list))).toBeLessThan(1);
    }
  });
  fc.assert(property, seeded);
});

test("major units follow the currency's places", () => {
  expect(['JPY', 'GBP', 'KWD'].map((currency) => toMajor(-5, currency))).toEqual(['-5', '-0.05', '-0.005']);
  expect([toMinor('84.5', 'GBP'), toMinor('84.5', 'JPY'), toMinor('ten', 'GBP')]).toEqual([
    8450,
    undefined,
    undefined,
  ]);
  expect(formatMoney(108_400, 'GBP')).toBe('£1,084.00');
  const currency = fc.constantFrom('JPY', 'GBP', 'KWD', 'CLF');
  fc.assert(
    fc.property(
      fc.maxSafeInteger(),
      currency,
      (amount, code) => toMinor(toMajor(amount, code), code) === amount,
    ),
    seeded,
  );
});
