import { must, OnHold, type Tx } from '@tieout/runtime';
import { BULK_ROWS, PREPARED } from '@tieout/schema';
import { sql } from 'kysely';

export type Series = 'invoice' | 'credit_note' | 'quote';

export interface DocumentNumber {
  series_number: number;
  number: string;
}

/**
 * The next `count` numbers of a series. The counter stays locked until the transaction ends, which is
 * what leaves no gaps, so take numbers as late as possible.
 */
export async function takeNumbers(tx: Tx, series: Series, count: number): Promise<DocumentNumber[]> {
  if (count === 0) return [];
  if (tx.organization.hold === 'unconfirmed') throw new OnHold();
  const { settings, id: organization_id } = tx.organization;
  const first = series === 'invoice' ? settings.next_invoice_number : 1;
  // Batches queue among themselves first, so that a single document waits for one of them at most.
  const turn =
    count < BULK_ROWS
      ? sql``
      : sql`from pg_advisory_xact_lock(hashtextextended(${`${series} numbers/${organization_id}`}, 0))`;
  const { rows } = await sql<{ last_number: number }>`
    ${PREPARED} insert into number_series (organization_id, series, last_number)
    select ${organization_id}, ${series}, ${first - 1 + count} ${turn}
    on conflict (organization_id, series) do update set last_number = number_series.last_number + ${count}
    returning last_number`.execute(tx.db);
  const { last_number } = must(rows[0]);
  return Array.from({ length: count }, (_, index) => {
    const series_number = last_number - count + 1 + index;
    return { series_number, number: settings[`${series}_prefix`] + String(series_number).padStart(6, '0') };
  });
}
