import { deleteInvoiceItem } from '@tieout/contracts/invoice-items';
import { handleCommand } from '@tieout/runtime';
import { lockPendingItem } from '../../billing/pending-item.ts';

export const handler = handleCommand(deleteInvoiceItem, (job, { id }) =>
  job.commit(async (tx) => {
    const { item } = await lockPendingItem(tx, id);
    await tx.db.deleteFrom('invoice_items').where('id', '=', id).execute();
    tx.audit({ action: deleteInvoiceItem.name, object_id: id, before: item });
    return { id, deleted: true as const };
  }),
);
