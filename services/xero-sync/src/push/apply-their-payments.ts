import { applyCredit, isUnpaid, lockInvoice, unusedCredit } from '@tieout/books';
import { byId, distinct, findRows, indexBy, resolveFindings, type Tx, transact } from '@tieout/runtime';
import { anyOf } from '@tieout/schema';
import type { Push } from './push.ts';

async function applyTo(tx: Tx, invoiceId: string, paymentId: string): Promise<boolean> {
  const invoice = await lockInvoice(tx, invoiceId);
  const unused = async () =>
    (await unusedCredit(tx, [invoice.company_id])).filter((lot) => lot.payment_id === paymentId);
  const lots = isUnpaid(invoice) ? await unused() : [];
  if (lots.length === 0) return false;
  await applyCredit(tx, [invoice], lots);
  if ((await unused()).length === 0) await resolveFindings(tx, 'overpayment', [paymentId]);
  tx.audit({ action: 'xero.payment_applied', object_id: invoiceId });
  return true;
}

/**
 * A bookkeeper's payment becomes credit if its invoice is already settled here. Once that invoice is owed again,
 * the credit settles it, as it does in Xero. Gives whether anything changed.
 */
export async function applyTheirPayments(push: Push): Promise<boolean> {
  const theirs = indexBy(
    push.records.all.filter(
      ({ kind, origin, status }) => kind === 'payment' && origin === 'xero' && status === 'live',
    ),
    (record) => record.owner_id,
  );
  if (theirs.size === 0) return false;
  const held = await push.db
    .selectFrom('payments')
    .innerJoin('credits', 'credits.payment_id', 'payments.id')
    .select('payments.id')
    .where(anyOf('payments.id', [...theirs.keys()]))
    .where('payments.origin', '=', 'xero')
    .where('credits.remaining_minor', '>', 0)
    .execute();
  const invoiceOf = (paymentId: string) => theirs.get(paymentId)?.target_key;
  const invoices = byId(await findRows(push, 'invoices', distinct(held.map(({ id }) => invoiceOf(id)))));
  let changed = false;
  for (const { id } of held) {
    const invoice = invoices.get(invoiceOf(id) ?? '');
    if (invoice && isUnpaid(invoice) && (await transact(push, (tx) => applyTo(tx, invoice.id, id))))
      changed = true;
  }
  return changed;
}
