import type { IsoDate } from '../dates.ts';
import { type Day, dayIn, monthOf, toDate, toDay } from '../days.ts';

export type Interval = 'month' | 'quarter' | 'year';

const MONTHS_IN: Record<Interval, number> = { month: 1, quarter: 3, year: 12 };

export interface Schedule {
  /** Any day on which a whole period starts. */
  anchor_date: IsoDate;
  billing_day: number;
}

export interface Period {
  start: Day;
  /** Inclusive. */
  end: Day;
}

/** The whole period that holds `day`, counted forwards or back from the anchor. */
export function periodAround(schedule: Schedule, interval: Interval, day: Day): Period {
  const step = MONTHS_IN[interval];
  const anchor = monthOf(toDay(schedule.anchor_date));
  let month = anchor + Math.floor((monthOf(day) - anchor) / step) * step;
  if (dayIn(month, schedule.billing_day) > day) month -= step;
  return { start: dayIn(month, schedule.billing_day), end: dayIn(month + step, schedule.billing_day) - 1 };
}

/** The first billing day on or after `date`. */
export function billingDayFrom(date: IsoDate, billingDay: number): IsoDate {
  const day = toDay(date);
  const inSameMonth = dayIn(monthOf(day), billingDay);
  return toDate(inSameMonth >= day ? inSameMonth : dayIn(monthOf(day) + 1, billingDay));
}

/** Fills in a new membership's schedule. Undefined if the anchor given is not on the billing day given. */
export function scheduleFor(
  given: { start_date: IsoDate; anchor_date?: IsoDate | null; billing_day?: number | null },
  defaultBillingDay: number,
): Schedule | undefined {
  const { anchor_date, start_date } = given;
  const billing_day = given.billing_day ?? (anchor_date ? Number(anchor_date.slice(8)) : defaultBillingDay);
  if (!anchor_date) return { billing_day, anchor_date: billingDayFrom(start_date, billing_day) };
  return billingDayFrom(anchor_date, billing_day) === anchor_date ? { anchor_date, billing_day } : undefined;
}
