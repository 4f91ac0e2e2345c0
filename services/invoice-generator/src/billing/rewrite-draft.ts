import {
  emitInvoiceEvent,
  grossOf,
  type Invoice,
  invoiceLines,
  invoiceTotals,
  lineRows,
} from '@tieout/books';
import { groupLines, type NewCharge, sumOf } from '@tieout/money';
import type { Tx } from '@tieout/runtime';
import { chargeRow, dueDate } from './bill-company.ts';
import { freeDraftCharges } from './charge-life.ts';
import { chargeLine, periodOf } from './charge-line.ts';
import type { PriceBook } from './price-book.ts';

/** Puts these charges on a draft that has let go of its own, and keeps its other lines. One left empty is deleted. */
export async function rewriteDraft(
  tx: Tx,
  draft: Invoice,
  charges: readonly NewCharge[],
  { book, termsDays }: { book: PriceBook; termsDays: number },
): Promise<void> {
  const { id } = draft;
  const present = (await invoiceLines(tx, [id])).get(id) ?? [];
  const lines = [
    ...groupLines(charges, new Map()).map((line) => chargeLine(line, book, draft.prices_include_tax)),
    ...present.filter((line) => line.kind !== 'membership'),
  ];
  await tx.insert(
    'charges',
    charges.map((charge) => chargeRow(charge, id)),
  );
  // Reductions that outweigh what is left cannot stand, so the next run starts afresh.
  if (lines.length === 0 || sumOf(lines, grossOf) < 0) {
    await freeDraftCharges(tx, [id]);
    await tx.db.deleteFrom('invoices').where('id', '=', id).execute();
    return emitInvoiceEvent(tx, 'invoice.deleted', draft);
  }
  await tx.db.deleteFrom('invoice_lines').where('invoice_id', '=', id).execute();
  await tx.insert('invoice_lines', lineRows(id, lines));
  const period = periodOf(lines);
  const moved = period.period_start !== draft.period_start;
  const due_date = moved ? dueDate(period.period_start, draft.issue_date, termsDays) : draft.due_date;
  await tx.db
    .updateTable('invoices')
    .set({ ...invoiceTotals(lines), ...period, due_date })
    .where('id', '=', id)
    .execute();
}
