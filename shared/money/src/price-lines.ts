import {
  AmountTooLarge,
  divideRounded,
  MAX_AMOUNT_MINOR,
  percentOf,
  spread,
  sumOf,
  timesQuantity,
} from './amount.ts';
import { DECIMAL_ONE, type Decimal, scaled } from './decimal.ts';

export interface LineToPrice {
  quantity: Decimal;
  unit_amount_minor: number;
  tax_percent: Decimal;
  /** The line's own discount, before its share of the document's. */
  discount_minor?: number;
  /** A deposit takes no share of the document's discount. */
  kind?: string;
}

export interface LineAmounts {
  /** Quantity x unit amount. It holds tax where prices include tax. */
  amount_minor: number;
  discount_minor: number;
  /** After the discount and without tax. */
  net_minor: number;
  tax_minor: number;
}

export interface Totals {
  subtotal_minor: number;
  discount_minor: number;
  tax_minor: number;
  total_minor: number;
}

export class DiscountTooLarge extends RangeError {
  constructor() {
    super('The discount is larger than the lines that it applies to');
  }
}

/** Net and tax of one line's amount. Where it includes tax, the net is rounded and the rest is tax. */
export function splitTax(amount: number, percent: Decimal, includesTax: boolean) {
  if (!includesTax) return { net_minor: amount, tax_minor: percentOf(amount, percent) };
  const hundred = 100n * DECIMAL_ONE;
  const net = divideRounded(BigInt(amount) * hundred, hundred + scaled(percent));
  return { net_minor: net, tax_minor: amount - net };
}

/** Works out each line: amount, then its share of the document's discount, then tax. */
export function priceLines<Line extends LineToPrice>(
  lines: readonly Line[],
  options: { prices_include_tax: boolean; discount_minor?: number },
): (Line & LineAmounts)[] {
  const gross = lines.map((line) => {
    const amount = timesQuantity(line.unit_amount_minor, line.quantity);
    if (Math.abs(amount) > MAX_AMOUNT_MINOR) throw new AmountTooLarge();
    const ownDiscount = line.discount_minor ?? 0;
    const weight = line.kind === 'deposit' ? 0 : Math.max(0, amount - ownDiscount);
    return { line, amount, ownDiscount, weight };
  });
  const documentDiscount = options.discount_minor ?? 0;
  if (documentDiscount > sumOf(gross, ({ weight }) => weight)) throw new DiscountTooLarge();
  const shares = spread(
    documentDiscount,
    gross.map(({ weight }) => weight),
  );
  return gross.map(({ line, amount, ownDiscount }, index) => {
    const discount = ownDiscount + (shares[index] ?? 0);
    const split = splitTax(amount - discount, line.tax_percent, options.prices_include_tax);
    return { ...line, amount_minor: amount, discount_minor: discount, ...split };
  });
}

/** Total = subtotal - discount + tax, whether or not prices include tax. */
export function totalsOf(lines: readonly LineAmounts[]): Totals {
  const net = sumOf(lines, (line) => line.net_minor);
  const discount = sumOf(lines, (line) => line.discount_minor);
  const tax = sumOf(lines, (line) => line.tax_minor);
  if (Math.abs(net + tax) > MAX_AMOUNT_MINOR) throw new AmountTooLarge();
  return { subtotal_minor: net + discount, discount_minor: discount, tax_minor: tax, total_minor: net + tax };
}
