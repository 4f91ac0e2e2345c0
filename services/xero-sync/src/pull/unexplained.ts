import type { Scope } from '@tieout/runtime';
import { anyOf } from '@tieout/schema';
import { sql } from 'kysely';

export const UNEXPLAINED = 'xero_settled_differently';

/** Those of these invoices that are known to have something on them in Xero that Tieout could not take in. */
export async function withUnexplained(scope: Scope, invoiceIds: readonly string[]): Promise<string[]> {
  if (invoiceIds.length === 0) return [];
  const rows = await scope.db
    .selectFrom('findings')
    .select('subject')
    .where('kind', '=', UNEXPLAINED)
    .where(anyOf('subject', invoiceIds))
    .where('status', '<>', sql.lit('resolved' as const))
    .execute();
  return rows.map(({ subject }) => subject);
}
