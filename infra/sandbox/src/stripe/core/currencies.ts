import { divideRounded, formatScaled, parseScaled } from '@tieout/money';
import { badParam } from './errors.ts';
import type { Account } from './state.ts';

const ZERO_DECIMAL = new Set('bif clp djf gnf jpy kmf krw mga pyg rwf vnd vuv xaf xof xpf'.split(' '));
const THREE_DECIMAL = new Set('bhd jod kwd omr tnd'.split(' '));
const WHOLE_UNITS_ONLY = new Set(['isk', 'ugx']);
const WHOLE_UNIT_PAYOUTS = new Set(['huf', 'twd']);
export const MAX_CARD_AMOUNT = 999_999_999_999;
export const RATE_PLACES = 8;

const MINIMUM: Record<string, number> = {
  usd: 50,
  eur: 50,
  aud: 50,
  cad: 50,
  nzd: 50,
  chf: 50,
  sgd: 50,
  gbp: 30,
  jpy: 50,
  sek: 300,
  nok: 300,
  dkk: 250,
  hkd: 400,
  mxn: 1000,
};

/** Invented, fixed rates. A currency that is not here is worth one dollar. */
const PER_DOLLAR: Record<string, string> = {
  aud: '1.5',
  bhd: '0.375',
  brl: '5',
  cad: '1.35',
  chf: '0.88',
  clp: '950',
  dkk: '6.8',
  eur: '0.9',
  gbp: '0.8',
  hkd: '7.8',
  huf: '360',
  inr: '85',
  isk: '140',
  jod: '0.71',
  jpy: '150',
  krw: '1400',
  kwd: '0.3',
  mxn: '18',
  nok: '10.5',
  nzd: '1.65',
  omr: '0.385',
  pln: '4',
  sek: '10.5',
  sgd: '1.35',
  tnd: '3.1',
  twd: '32',
  ugx: '3700',
  vnd: '25000',
  zar: '18',
};

/** Decimal places of Stripe's unit, which is not always the currency's own minor unit. */
export function stripePlaces(currency: string): number {
  if (ZERO_DECIMAL.has(currency)) return 0;
  return THREE_DECIMAL.has(currency) ? 3 : 2;
}

export function majorUnits(amount: number, currency: string): string {
  return formatScaled(BigInt(amount), stripePlaces(currency));
}

export function displayAmount(amount: number, currency: string): string {
  const format = new Intl.NumberFormat('en', {
    style: 'currency',
    currency,
    maximumFractionDigits: stripePlaces(currency),
  });
  return format.format(majorUnits(amount, currency) as `${number}`);
}

/** The smallest step that an amount may take, in Stripe's units. */
export function stepOf(currency: string): number {
  if (WHOLE_UNITS_ONLY.has(currency)) return 100;
  return THREE_DECIMAL.has(currency) ? 10 : 1;
}

export function payoutStepOf(currency: string): number {
  return WHOLE_UNIT_PAYOUTS.has(currency) ? 100 : stepOf(currency);
}

const rate = (text = '1') => parseScaled(text, RATE_PLACES) ?? 0n;

/** The amount in the account's currency, and the rate from Stripe's unit to Stripe's unit. */
export function toSettlement(account: Account, amount: number, currency: string) {
  if (currency === account.currency) return { amount, exchange_rate: null };
  const chosen = account.settings.exchange_rates[currency];
  const numerator =
    rate(chosen ?? PER_DOLLAR[account.currency]) * 10n ** BigInt(stripePlaces(account.currency));
  const denominator = rate(chosen ? '1' : PER_DOLLAR[currency]) * 10n ** BigInt(stripePlaces(currency));
  return {
    amount: divideRounded(BigInt(amount) * numerator, denominator),
    exchange_rate: Number((Number(numerator) / Number(denominator)).toPrecision(6)),
  };
}

export function checkStep(amount: number, currency: string, param: string, step = stepOf(currency)): void {
  if (amount % step !== 0)
    throw badParam(param, `Amounts in ${currency} must be evenly divisible by ${step}.`);
}

export function checkChargeable(account: Account, amount: number, currency: string, param: string): void {
  if (amount > MAX_CARD_AMOUNT) throw tooLarge(MAX_CARD_AMOUNT, currency, param);
  checkStep(amount, currency, param);
  const minimum = MINIMUM[account.currency] ?? 1;
  if (toSettlement(account, amount, currency).amount < minimum) {
    const verb = currency === account.currency ? 'be' : 'convert to';
    throw badParam(
      param,
      `Amount must ${verb} at least ${displayAmount(minimum, account.currency)} ${account.currency}`,
      'amount_too_small',
    );
  }
}

export function tooLarge(maximum: number, currency: string, param: string) {
  return badParam(
    param,
    `Amount must be no more than ${displayAmount(maximum, currency)}`,
    'amount_too_large',
  );
}
