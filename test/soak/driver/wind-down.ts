import { setTimeout as sleep } from 'node:timers/promises';
import type { Business, Stage } from './business.ts';
import { DAY_MS, HOUR_MS } from './calendar.ts';
import { FURTHEST_DAYS } from './members.ts';
import type { Cast } from './play.ts';

const MINUTE_MS = 60_000;
const MOST_MINUTES = 45;
const MOST_DAYS = 12;
const WAITING = "select from jobs where status = 'pending' and (queue = 'xero-sync' or attempts > 0) limit 1";

/** Moves the clock, and then a minute at a time while work waits for a retry or for Xero's allowance. */
async function pass({ fleet, calendar }: Stage, ms: number): Promise<void> {
  for (let minutes = 0; minutes < MOST_MINUTES; minutes++) {
    await calendar.pass(minutes === 0 ? ms : MINUTE_MS);
    await fleet.settle();
    if ((await fleet.sql(WAITING)).length === 0) return;
  }
}

/** Lets all that the faults delayed run its course, bills once more, and gives each business's date of that run. */
export async function windDown(stage: Stage, businesses: Business[], cast: Cast): Promise<string[]> {
  // Stripe can replay a failure for a day, so a story may need days to pass before it can end.
  for (let days = 0; cast.unfinished.size > 0; days++) {
    if (days === MOST_DAYS) throw new Error(`${cast.unfinished.size} stories still wait for an answer`);
    await Promise.race([Promise.all(cast.unfinished), sleep(10_000, undefined, { ref: false })]);
    if (cast.unfinished.size > 0) await stage.calendar.pass(DAY_MS);
  }
  await pass(stage, FURTHEST_DAYS * DAY_MS);
  for (const { api } of businesses)
    await api.patch('/v1/settings', { auto_bill: false, auto_collect: false });
  const dates = businesses.map((business) => business.date());
  await Promise.all(
    businesses.map(({ api }, position) => api.post('/v1/billing-runs', { as_of: dates[position] })),
  );
  await pass(stage, DAY_MS);
  // The hourly sweeps must see what the last day's own work did.
  await pass(stage, HOUR_MS);
  return dates;
}
