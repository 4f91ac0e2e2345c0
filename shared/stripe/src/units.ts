import { Problem } from '@tieout/contracts';
import { divideRounded, formatMoney, minorPlaces } from '@tieout/money';

const ZERO_DECIMAL = new Set('BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF'.split(' '));
const THREE_DECIMAL = new Set('BHD JOD KWD OMR TND'.split(' '));

/** How many more decimal places Stripe's unit has than the ISO minor unit: ISK 2, MGA -2, most 0. */
function extraPlaces(currency: string): number {
  if (ZERO_DECIMAL.has(currency)) return -minorPlaces(currency);
  return (THREE_DECIMAL.has(currency) ? 3 : 2) - minorPlaces(currency);
}

/** Stripe moves only multiples of this many minor units: 10 for KWD, 100 for MGA, 1 for most. */
export function stripeStep(currency: string): number {
  return THREE_DECIMAL.has(currency) ? 10 : 10 ** Math.max(0, -extraPlaces(currency));
}

/** Minor units as Stripe's units. A 422 if Stripe cannot move exactly that amount. */
export function toStripeAmount(amountMinor: number, currency: string): number {
  const step = stripeStep(currency);
  if (amountMinor % step !== 0) {
    const detail = `Stripe moves ${currency} in steps of ${formatMoney(step, currency)}, so it cannot move ${formatMoney(amountMinor, currency)}`;
    throw new Problem(422, 'amount_not_chargeable', detail);
  }
  const extra = extraPlaces(currency);
  return extra >= 0 ? amountMinor * 10 ** extra : amountMinor / 10 ** -extra;
}

/** Stripe's units as minor units. The currency may be in either case. */
export function fromStripeAmount(amount: number, currency: string): number {
  const extra = extraPlaces(currency.toUpperCase());
  return extra > 0 ? divideRounded(BigInt(amount), 10n ** BigInt(extra)) : amount * 10 ** -extra;
}

export function fromStripeTime(seconds: number): Date {
  return new Date(seconds * 1000);
}

export function toStripeTime(instant: Date): number {
  return Math.floor(instant.getTime() / 1000);
}
