import { type IsoDate, laterOf } from '@tieout/money';
import { requireRow, type Tx } from '@tieout/runtime';
import { jsonb, type LineRecord, newId } from '@tieout/schema';
import type { InvoiceBalance } from './balances.ts';
import { post, reversed, saleMoves } from './ledger.ts';
import type { Invoice } from './lock.ts';
import { assertNotBeingCharged, assertStatus, refreshInvoices, UNPAID } from './status.ts';
import { shareOf, uncreditedLines } from './uncredited.ts';

/** The tax is taken back and the rest is bad debt, except that an unpaid deposit was never income. */
function asBadDebt(line: LineRecord): LineRecord {
  return line.kind === 'deposit' ? line : { ...line, account: 'BAD_DEBT', account_code: null };
}

/** Writes off the unpaid rest of an open invoice, by a dated document that can be reversed. */
export async function writeOffInvoice(tx: Tx, invoice: Invoice, reason: string | null): Promise<void> {
  assertStatus(invoice, UNPAID, 'written off');
  await assertNotBeingCharged(tx, [invoice.id]);
  await writeOffRest(tx, invoice.id, reason);
  await refreshInvoices(tx, [invoice.id]);
}

/** The caller refreshes the invoice afterwards. */
export async function writeOffRest(tx: Tx, invoiceId: string, reason: string | null): Promise<void> {
  const invoice = await requireRow(tx, 'invoices', invoiceId);
  const { company_id, currency, due_minor } = invoice;
  if (due_minor === 0) return;
  const uncredited = await uncreditedLines(tx, invoice);
  const lines = shareOf(uncredited, due_minor, invoice, `Write-off of ${invoice.number}`).map(asBadDebt);
  const id = newId('wo');
  const date = laterOf(tx.today, invoice.issue_date);
  await tx.db
    .insertInto('write_offs')
    .values({
      organization_id: tx.organization.id,
      id,
      invoice_id: invoiceId,
      amount_minor: due_minor,
      lines: jsonb(lines),
      reason,
      written_off_on: date,
      created_at: tx.now,
    })
    .execute();
  await tx.db
    .updateTable('invoices')
    .set({ written_off_minor: due_minor })
    .where('id', '=', invoiceId)
    .execute();
  post(
    tx,
    { kind: 'write_off', source_id: id, invoice_id: invoiceId, company_id, currency, date },
    reversed(saleMoves('ACCOUNTS_RECEIVABLE', lines)),
  );
  tx.changed([id]);
}

/** Makes the written-off amount owed again, and gives the invoice as it then stands. The caller refreshes it. */
export async function reverseWriteOff<Given extends InvoiceBalance>(
  tx: Tx,
  invoice: Given,
  on: IsoDate = tx.today,
): Promise<Given | Invoice> {
  const writeOff = await tx.db
    .selectFrom('write_offs')
    .selectAll()
    .where('invoice_id', '=', invoice.id)
    .where('reversed_on', 'is', null)
    .executeTakeFirst();
  if (!writeOff) return invoice;
  const { company_id, currency } = invoice;
  const date = laterOf(on, writeOff.written_off_on);
  await tx.db.updateTable('write_offs').set({ reversed_on: date }).where('id', '=', writeOff.id).execute();
  post(
    tx,
    {
      kind: 'write_off_reversal',
      source_id: writeOff.id,
      invoice_id: invoice.id,
      company_id,
      currency,
      date,
    },
    saleMoves('ACCOUNTS_RECEIVABLE', writeOff.lines),
  );
  tx.changed([writeOff.id]);
  return tx.db
    .updateTable('invoices')
    .set({ written_off_minor: 0 })
    .where('id', '=', invoice.id)
    .returningAll()
    .executeTakeFirstOrThrow();
}
