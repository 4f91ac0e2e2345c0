import type { Db, TableName } from '@tieout/schema';
import { sql } from 'kysely';

/** What a batch looks rows up in, itself or through a foreign key. */
const LOOKED_UP: TableName[] = [
  'companies',
  'memberships',
  'membership_terms',
  'invoices',
  'credit_notes',
  'credits',
];

/**
 * A run can outgrow a table's statistics long before autovacuum looks. PostgreSQL then reads all of the
 * organization's rows for every batch, and the run turns quadratic. This analyzes tables that have quadrupled.
 */
export async function refreshStatistics(db: Db): Promise<void> {
  const { rows } = await sql<{ relname: string }>`
    select relname from pg_class where oid = any(${LOOKED_UP}::regclass[])
      and pg_relation_size(oid) / current_setting('block_size')::integer > 4 * relpages + 4`.execute(db);
  if (rows.length === 0) return;
  await sql`analyze (skip_locked) ${sql.join(rows.map((row) => sql.table(row.relname)))}`.execute(db);
}
