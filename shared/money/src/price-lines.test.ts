import fc from 'fast-check';
import { DiscountTooLarge, priceLines, totalsOf } from './price-lines.ts';

const line = (unit_amount_minor, more = {}) => ({
  quantity: '1',
  unit_amount_minor,
  tax_percent: '15',
  ...more,
});
const totals = (lines, options) => totalsOf(priceLines(lines, { prices_include_tax: false, ...options }));

test('1.5 x 56.00 totals 84.00 only where prices include tax', () => {
  const lines = [line(5600, { quantity: '1.5' })];
  expect(totals(lines, { prices_include_tax: true })).toMatchObject({ tax_minor: 1096, total_minor: 8400 });
  expect(totals(lines)).toMatchObject({ tax_minor: 1260, total_minor: 9660 });
});

test('tax is rounded on each line', () => {
  expect(totals([line(10), line(10), line(10)]).tax_minor).toBe(6);
});

test('a discount is spread before tax, and not over deposits or negative lines', () => {
  const lines = [line(1000), line(2000), line(-500), line(9000, { kind: 'deposit', tax_percent: '0' })];
  const priced = priceLines(lines, { prices_include_tax: false, discount_minor: 100 });
  expect(priced.map((each) => each.discount_minor)).toEqual([33, 67, 0, 0]);
  expect(priced.map((each) => each.tax_minor)).toEqual([145, 290, -75, 0]);
  expect(() => totals(lines, { discount_minor: 3001 })).toThrow(DiscountTooLarge);
});

test('where prices include tax, the customer pays the prices less the discount', () => {
  const prices = fc.array(fc.integer({ min: 100, max: 1e7 }), { minLength: 1 });
  const percent = fc.constantFrom('0', '8.875', '15', '27');
  const property = fc.property(prices, percent, fc.nat(100), (list, tax_percent, discount_minor) => {
    const lines = list.map((price) => line(price, { tax_percent }));
    const result = totals(lines, { prices_include_tax: true, discount_minor });
    expect(result.total_minor).toBe(list.reduce((a, b) => a + b) - discount_minor);
    expect(result.subtotal_minor - discount_minor + result.tax_minor).toBe(result.total_minor);
  });
  fc.assert(property, { seed: 15 });
});
