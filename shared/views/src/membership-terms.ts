import { type Decimal, normalizeDecimal, type TermsVersion } from '@tieout/money';
import { groupBy, type Scope } from '@tieout/runtime';
import { anyOf } from '@tieout/schema';

const shortest = new Map<Decimal, Decimal>();

/** PostgreSQL pads a numeric, and the billing maths compares decimals as text. A run meets the same few. */
export function unpadded(value: Decimal): Decimal {
  let text = shortest.get(value);
  if (text === undefined) {
    if (shortest.size >= 1000) shortest.clear();
    text = normalizeDecimal(value);
    shortest.set(value, text);
  }
  return text;
}

/** The memberships, each with the versions of its terms, oldest first. */
export async function withTerms<Membership extends { id: string }>(
  scope: Scope,
  memberships: readonly Membership[],
): Promise<(Membership & { terms: TermsVersion[] })[]> {
  if (memberships.length === 0) return [];
  const rows = await scope.db
    .selectFrom('membership_terms')
    .selectAll()
    .where(
      anyOf(
        'membership_id',
        memberships.map(({ id }) => id),
      ),
    )
    .orderBy('membership_id')
    .orderBy('effective_date')
    .execute();
  for (const row of rows) {
    row.quantity = unpadded(row.quantity);
    row.discount_percent &&= unpadded(row.discount_percent);
  }
  const versions = groupBy(rows, (row) => row.membership_id);
  return memberships.map((membership) => ({ ...membership, terms: versions.get(membership.id) ?? [] }));
}
