import type { TableName } from '@tieout/schema';
import { ApiClient } from '../../infra/cli/src/api/client.ts';
import type { Stand } from '../support/stand.ts';
import { withFloorProcess } from './floor-process.ts';
import type { InvoiceFloor } from './invoice-worker.ts';
import { asBulkInsert, withTwinDatabase } from './twin-database.ts';

/** Each table that an invoice writes to, the column that names it, and the columns that fill themselves. */
const WRITTEN: [TableName, string, string[]][] = [
  ['invoices', 'id', ['due_minor', 'document_id']],
  ['invoice_lines', 'invoice_id', []],
  ['ledger', 'source_id', ['id']],
  ['events', 'object_id', []],
  ['audit_log', 'object_id', []],
];

/** Gives `work` a server that answers `POST /v1/invoices` by writing the same rows as the fleet did for `answer`. */
export async function withInvoiceFloor<Result>(
  stand: Stand,
  answer: { id: string },
  work: (api: ApiClient, written: () => Promise<number>) => Promise<Result>,
): Promise<Result> {
  const rows: InvoiceFloor['rows'] = [];
  for (const [table, column, generated] of WRITTEN) {
    const found = await stand.rows<{ copy: Record<string, unknown> }>(
      `select jsonb_strip_nulls(to_jsonb(${table}) - $2::text[]) as copy from ${table} where ${column} = $1`,
      [answer.id, generated],
    );
    rows.push([table, found.map(({ copy }) => copy)]);
  }
  return withTwinDatabase(stand, async (pool, databaseUrl) => {
    await pool.query(await asBulkInsert(stand, 'number_series'));
    const written = async () => (await pool.query('select count(*) from invoices')).rows[0].count;
    const settings: InvoiceFloor = { databaseUrl, redisUrl: stand.info.redis_url, answer, rows };
    return withFloorProcess('invoice-worker.ts', settings, () =>
      withFloorProcess('invoice-server.ts', settings, (url) => work(new ApiClient(url), written)),
    );
  });
}
