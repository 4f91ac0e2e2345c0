/**
 * A second account of what a membership owes, for tests to hold billing against. It walks the calendar
 * one day at a time and shares no code with the engine.
 */

export interface ModelTerms {
  plan: string;
  months: number;
  price: number;
  /** In halves, so that the model needs no decimals. */
  halves: number;
  location: string | null;
  discount: { percent?: number; fixed?: number; until?: string | null } | null;
}

export interface ModelMembership {
  start: string;
  end: string | null;
  billedThrough: string | null;
  billingDay: number;
  terms: ModelTerms;
  /** In the order in which they were made. */
  changes: { date: string; terms: Partial<ModelTerms> }[];
}

export function shift(date: string, days: number): string {
  return new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);
}

const monthNumber = (date: string) => Number(date.slice(0, 4)) * 12 + Number(date.slice(5, 7));
const rounded = (top: number, bottom: number) => Math.floor((2 * top + bottom) / (2 * bottom));

function isBillingDay(date: string, billingDay: number): boolean {
  const day = Number(date.slice(8));
  return day === billingDay || (day >= 28 && day < billingDay && shift(date, 1).endsWith('-01'));
}

function walk(from: string, step: number, isGoal: (date: string) => boolean): string {
  let date = from;
  while (!isGoal(date)) date = shift(date, step);
  return date;
}

function termsOnDay(membership: ModelMembership, date: string): ModelTerms {
  const effective = (change: { date: string }) =>
    change.date.localeCompare(membership.start) < 0 ? membership.start : change.date;
  const changes = membership.changes
    .filter((change) => effective(change) <= date)
    .sort((a, b) => effective(a).localeCompare(effective(b)));
  const terms: ModelTerms = Object.assign({}, membership.terms, ...changes.map((change) => change.terms));
  const { until, ...discount } = terms.discount ?? {};
  return { ...terms, discount: until && until < date ? {} : discount };
}

function costOf({ price, halves, discount }: ModelTerms, days: number, periodDays: number): number {
  const amount = rounded(rounded(price * days, periodDays) * halves, 2);
  if (discount?.percent) return amount - rounded(amount * discount.percent, 100);
  return Math.max(0, amount - rounded((discount?.fixed ?? 0) * days, periodDays));
}

/** What is owed, before any tax is added, for every period with an owed day on or before `horizon`. */
export function owedDayByDay(membership: ModelMembership, horizon: string): number {
  const anchor = walk(membership.start, 1, (date) => isBillingDay(date, membership.billingDay));
  const spans: { key: string; terms: ModelTerms; days: number; periodDays: number }[] = [];
  let period = { months: 0, start: '', next: '' };
  for (let date = membership.start; date <= (membership.end ?? date); date = shift(date, 1)) {
    if (date <= (membership.billedThrough ?? '')) continue;
    const terms = termsOnDay(membership, date);
    if (terms.months !== period.months || date >= period.next) {
      if (date > horizon) break;
      const startsPeriod = (day: string) =>
        isBillingDay(day, membership.billingDay) &&
        (monthNumber(day) - monthNumber(anchor)) % terms.months === 0;
      const next = walk(shift(date, 1), 1, startsPeriod);
      period = { months: terms.months, start: walk(date, -1, startsPeriod), next };
    }
    const key = JSON.stringify([period, terms]);
    const periodDays = (Date.parse(period.next) - Date.parse(period.start)) / 86_400_000;
    const current = spans.at(-1);
    if (current?.key === key) current.days += 1;
    else spans.push({ key, terms, days: 1, periodDays });
  }
  return spans.reduce((total, span) => total + costOf(span.terms, span.days, span.periodDays), 0);
}
