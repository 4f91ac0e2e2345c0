import { CURRENCIES, isCurrency } from '@tieout/money';

/** Signs that people type and that the locale data spells otherwise. */
const TYPED_SIGNS: Record<string, string> = {
  US$: 'USD',
  AU$: 'AUD',
  C$: 'CAD',
  S$: 'SGD',
  SG$: 'SGD',
  FR: 'CHF',
  SFR: 'CHF',
  '¥': 'CNY',
  円: 'JPY',
  元: 'CNY',
  RMB: 'CNY',
  RS: 'INR',
  EURO: 'EUR',
};

const markKey = (mark: string) => mark.slice(0, 20).normalize('NFKC').toUpperCase().replaceAll('.', '');

let currenciesBySign: Map<string, Set<string>> | undefined;

function indexSigns(): Map<string, Set<string>> {
  const index = new Map<string, Set<string>>();
  const add = (sign: string, code: string) =>
    index.set(markKey(sign), (index.get(markKey(sign)) ?? new Set<string>()).add(code));
  for (const currency of CURRENCIES) {
    for (const currencyDisplay of ['symbol', 'narrowSymbol'] as const) {
      const parts = new Intl.NumberFormat('en', {
        style: 'currency',
        currency,
        currencyDisplay,
      }).formatToParts(1);
      add(parts.find(({ type }) => type === 'currency')?.value ?? currency, currency);
    }
  }
  for (const [sign, code] of Object.entries(TYPED_SIGNS)) add(sign, code);
  return index;
}

/** Every currency that a sign or a code may stand for: many for $, one for € or EUR. */
export function currenciesOf(mark: string): ReadonlySet<string> {
  const key = markKey(mark);
  if (isCurrency(key)) return new Set([key]);
  currenciesBySign ??= indexSigns();
  return currenciesBySign.get(key) ?? new Set();
}

export function isCurrencyMark(mark: string): boolean {
  return currenciesOf(mark).size > 0;
}

/** The currency that a mark means to someone who works in `usual`, if that leaves no doubt. */
export function currencyOf(mark: string, usual: string): string | undefined {
  const candidates = currenciesOf(mark);
  if (candidates.has(usual)) return usual;
  if (mark === '£') return 'GBP';
  return candidates.size === 1 ? [...candidates][0] : undefined;
}
