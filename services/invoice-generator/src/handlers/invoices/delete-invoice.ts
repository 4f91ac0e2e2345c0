import { assertStatus, emitInvoiceEvent, lockInvoice } from '@tieout/books';
import { deleteInvoice } from '@tieout/contracts/invoices';
import { handleCommand } from '@tieout/runtime';
import { viewInvoice } from '@tieout/views';
import { freeDraftCharges } from '../../billing/charge-life.ts';
import { audited } from '../../invoicing/audited.ts';

export const handler = handleCommand(deleteInvoice, (job, { id }) =>
  job.commit(async (tx) => {
    const draft = await lockInvoice(tx, id);
    assertStatus(draft, ['draft'], 'deleted. Only drafts can; an issued invoice is voided');
    tx.audit({ action: deleteInvoice.name, object_id: id, before: audited(await viewInvoice(tx, id)) });
    await freeDraftCharges(tx, [id]);
    await tx.db
      .updateTable('invoices')
      .set({ merged_into_id: null })
      .where('merged_into_id', '=', id)
      .execute();
    await tx.db.deleteFrom('invoices').where('id', '=', id).execute();
    emitInvoiceEvent(tx, 'invoice.deleted', draft);
    return { id, deleted: true as const };
  }),
);
