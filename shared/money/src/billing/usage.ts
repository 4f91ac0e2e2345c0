import { earlierOf, type IsoDate, laterOf } from '../dates.ts';
import type { DateRange } from '../days.ts';
import { DECIMAL_ONE, type Decimal, scaled, unscaled } from '../decimal.ts';
import { termsOn } from './change-terms.ts';
import type { Terms } from './types.ts';

export interface UsagePlan {
  kind: string;
  /** Units included each month, for each unit of the membership's quantity. */
  usage_included: number | null;
  /** The price of one unit beyond the allowance. */
  usage_price_minor: number | null;
}

export interface UsageMembership {
  start_date: IsoDate;
  end_date: IsoDate | null;
  terms: readonly Pick<Terms, 'effective_date' | 'plan_id' | 'quantity' | 'currency' | 'location_id'>[];
}

export interface ExcessPrice {
  plan_id: string;
  unit_amount_minor: number;
  currency: string;
  location_id: string | null;
}

export interface Allowance {
  included: Decimal;
  /** Null where no plan prices the excess. */
  excess: ExcessPrice | null;
}

type Plans = ReadonlyMap<string, UsagePlan>;

/**
 * The monthly allowance of the plans and add-ons held on `date`, or undefined if none is held. The lowest
 * price for the excess applies, and a plan's comes before an add-on's.
 */
export function allowanceOn(memberships: readonly UsageMembership[], plans: Plans, date: IsoDate) {
  const held = memberships.flatMap((membership) => {
    if (membership.start_date > date || (membership.end_date ?? date) < date) return [];
    const terms = termsOn(membership.terms, date);
    const plan = terms && plans.get(terms.plan_id);
    return plan ? [{ terms, plan }] : [];
  });
  if (held.length === 0) return undefined;
  const included = held.reduce(
    (total, { terms, plan }) => total + BigInt(plan.usage_included ?? 0) * scaled(terms.quantity),
    0n,
  );
  const [cheapest] = held
    .flatMap(({ terms, plan }) =>
      plan.usage_price_minor === null
        ? []
        : [{ terms, price: plan.usage_price_minor, addon: plan.kind === 'addon' }],
    )
    .sort((a, b) => Number(a.addon) - Number(b.addon) || a.price - b.price);
  const allowance: Allowance = { included: unscaled(included - (included % DECIMAL_ONE)), excess: null };
  if (!cheapest) return allowance;
  const { plan_id, currency, location_id } = cheapest.terms;
  return { ...allowance, excess: { plan_id, currency, location_id, unit_amount_minor: cheapest.price } };
}

/** A month's allowance is that of its last day with a membership. It is never prorated. */
export function allowanceFor(memberships: readonly UsageMembership[], plans: Plans, month: DateRange) {
  const lastDay = memberships
    .filter((membership) => membership.start_date <= month.end_date)
    .map((membership) => earlierOf(membership.end_date ?? month.end_date, month.end_date))
    .reduce(laterOf, month.start_date);
  return allowanceOn(memberships, plans, lastDay);
}

/** The units beyond the allowance that are not yet billed. Late events raise `used` and so come out here. */
export function unbilledExcess(used: Decimal, included: Decimal, billed: Decimal): Decimal {
  const excess = scaled(used) - scaled(included) - scaled(billed);
  return unscaled(excess > 0n ? excess : 0n);
}
