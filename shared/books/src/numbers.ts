import { OnHold, type Tx } from '@tieout/runtime';
import { PREPARED } from '@tieout/schema';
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
  const { last_number } = await tx.db
    .insertInto('number_series')
    .values({ organization_id, series, last_number: first - 1 + count })
    .onConflict((conflict) =>
      conflict
        .columns(['organization_id', 'series'])
        .doUpdateSet({ last_number: sql`number_series.last_number + ${count}` }),
    )
    .returning('last_number')
    .modifyEnd(PREPARED)
    .executeTakeFirstOrThrow();
  return Array.from({ length: count }, (_, index) => {
    const series_number = last_number - count + 1 + index;
    return { series_number, number: settings[`${series}_prefix`] + String(series_number).padStart(6, '0') };
  });
}
