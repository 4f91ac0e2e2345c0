import assert from 'node:assert/strict';
import type { TableName } from '@tieout/schema';
import type pg from 'pg';
import { timed } from '../support/measure.ts';
import type { Stand } from '../support/stand.ts';
import { asBulkInsert, type BulkInsert, invoiceBatches, withTwinDatabase } from './twin-database.ts';

const CONNECTIONS = 2;

/** What a run writes for each invoice, and the column that names the invoice. */
const WRITTEN: [TableName, string][] = [
  ['invoices', 'id'],
  ['invoice_lines', 'invoice_id'],
  ['charges', 'invoice_id'],
  ['ledger', 'source_id'],
  ['events', 'object_id'],
];

async function insertAll(pool: pg.Pool, batches: Iterable<BulkInsert[]>): Promise<void> {
  const client = await pool.connect();
  try {
    for (const batch of batches) {
      await client.query('begin');
      for (const insert of batch) await client.query(insert);
      await client.query('commit');
    }
  } finally {
    client.release();
  }
}

/**
 * The seconds that it takes to insert the rows that the fleet's run made. They are finished, numbered and
 * serialised before the clock starts, and nothing is read, locked or updated.
 */
export async function bulkInsertFloor(stand: Stand, organizationId: string): Promise<number> {
  const batches: BulkInsert[][] = [];
  for (const ids of await invoiceBatches(stand)) {
    const rowsOf = ([table, column]: [TableName, string]) =>
      asBulkInsert(stand, table, `organization_id = $1 and ${column} = any($2)`, [organizationId, ids]);
    batches.push(await Promise.all(WRITTEN.map(rowsOf)));
  }
  return withTwinDatabase(stand, async (pool) => {
    const waiting = batches.values();
    const { seconds } = await timed(() =>
      Promise.all(Array.from({ length: CONNECTIONS }, () => insertAll(pool, waiting))),
    );
    for (const [table, column] of WRITTEN) {
      const counting = `select count(*) from ${table} where ${column} like 'inv%'`;
      assert.equal((await pool.query(counting)).rows[0].count, await stand.number(counting));
    }
    return seconds;
  });
}
