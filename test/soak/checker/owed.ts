import type { Entry, Profile } from './evidence.ts';
import { share } from './sums.ts';

const DAY_MS = 86_400_000;
const MONTHS = { month: 1, quarter: 3, year: 12 };

export const dayOf = (date: string) => Date.parse(date) / DAY_MS;
const dateOf = (day: number) => new Date(day * DAY_MS).toISOString().slice(0, 10);

/** `month` counts from January of year 0. A short month bills on its last day. */
function billingDayIn(month: number, billingDay: number): number {
  const on = (day: number, monthsLater = 0) =>
    Date.UTC(Math.floor(month / 12), (month % 12) + monthsLater, day);
  return Math.min(on(billingDay), on(0, 1)) / DAY_MS;
}

/**
 * What a membership owes for each period that has begun by `horizon`, by the period's first day. It is worked out a
 * day at a time from the accepted commands alone: the one that made it, then its changes and cancellations in order.
 */
export function owedByPeriod(
  [made, ...later]: Entry[],
  profile: Profile,
  horizon: number,
): Map<string, number> {
  const { start_date, plan_id, quantity, billing_day = profile.billing_day } = made.sent;
  const plan = profile.plans[plan_id];
  const first = dayOf(start_date);
  const cancelled = later.findLast(({ action }) => action === 'membership.cancel');
  const last = cancelled ? dayOf(cancelled.sent.end_date) : Number.POSITIVE_INFINITY;
  const changes = later.filter(({ action }) => action === 'membership.change').map(({ sent }) => sent);
  const versions = [{ effective_date: start_date, price_minor: plan.price_minor, quantity }, ...changes]
    .map((version) => ({ ...version, from: dayOf(version.effective_date) }))
    .sort((a, b) => a.from - b.from);

  const step = MONTHS[plan.interval];
  let month = Number(start_date.slice(0, 4)) * 12 + Number(start_date.slice(5, 7)) - 1;
  if (billingDayIn(month, billing_day) < first) month++;
  if (billingDayIn(month, billing_day) > first) month -= step;

  const owed = new Map<string, number>();
  for (; billingDayIn(month, billing_day) <= horizon; month += step) {
    const [opens, closes] = [month, month + step].map((each) => billingDayIn(each, billing_day));
    const stretches: { price: number; quantity: number; days: number }[] = [];
    for (let day = Math.max(opens, first); day < closes && day <= last; day++) {
      const { price_minor: price, quantity } = versions.findLast(({ from }) => from <= day);
      const current = stretches.at(-1);
      if (current?.price === price && current.quantity === quantity) current.days++;
      else stretches.push({ price, quantity, days: 1 });
    }
    const costs = stretches.map((part) => share(part.price, part.days, closes - opens) * part.quantity);
    owed.set(
      dateOf(opens),
      costs.reduce((a, b) => a + b, 0),
    );
  }
  return owed;
}
