import { type RawBuilder, sql } from 'kysely';
import type { TableName } from './tables/index.ts';

/** Below this, planning a statement with a parameter for each column costs more than it saves. */
export const FEWEST_ROWS = 20;

const isDocument = (value: unknown) =>
  typeof value === 'object' && value !== null && !(value instanceof Date);

/** Without escapes, a JSON array is a PostgreSQL array in other brackets, and far quicker to write. */
function asArray(values: unknown[]): string | unknown[] {
  const json = JSON.stringify(values);
  return json.includes('\\') ? values : `{${json.slice(1, -1)}}`;
}

/**
 * Rows as a subquery that sends each column as one array, and a column that is the same in every row only once.
 * Gives nothing for rows that this does not suit: a list may be meant as JSON or as an array, and only the
 * database knows which.
 */
export function byColumn(
  table: TableName,
  names: readonly string[],
  rows: readonly object[],
): RawBuilder<unknown> | undefined {
  if (rows.length < FEWEST_ROWS) return undefined;
  const selected: RawBuilder<unknown>[] = [];
  const sources: RawBuilder<unknown>[] = [];
  const varying: string[] = [];
  for (const name of names) {
    const values = rows.map((row) => (row as Record<string, unknown>)[name] ?? null);
    if (values.some(Array.isArray)) return undefined;
    const column = sql.raw(`"${name}"`);
    // `coalesce` with this gives a parameter the column's own type.
    const typed = sql.raw(`(null::"${table}")."${name}"`);
    const [first] = values;
    if (values.every((value) => value === first)) {
      selected.push(
        sql`coalesce(${isDocument(first) ? JSON.stringify(first) : first}, ${typed}) as ${column}`,
      );
      continue;
    }
    varying.push(`"${name}"`);
    if (values.some(isDocument)) {
      sources.push(sql`jsonb_array_elements(${JSON.stringify(values)}::jsonb)`);
      selected.push(sql`nullif(${column}, 'null') as ${column}`);
    } else {
      sources.push(sql`unnest(coalesce(${asArray(values)}, array[${typed}]))`);
      selected.push(column);
    }
  }
  if (sources.length === 0) return undefined;
  return sql`(select ${sql.join(selected)} from rows from (${sql.join(sources)}) sent (${sql.raw(varying.join(', '))}))`;
}
