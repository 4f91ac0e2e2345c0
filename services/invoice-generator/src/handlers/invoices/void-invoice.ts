import * as books from '@tieout/books';
import { voidInvoice } from '@tieout/contracts/invoices';
import { handleCommand, type Tx } from '@tieout/runtime';
import { viewInvoice } from '@tieout/views';

export const handler = handleCommand(voidInvoice, (job, { id, reason, audit_note, rebill }) => {
  const cancel = async (tx: Tx) => {
    const invoice = await books.lockInvoice(tx, id);
    await books.voidInvoice(tx, invoice, { reason });
    tx.audit({
      action: voidInvoice.name,
      object_id: id,
      before: { status: invoice.status },
      after: { status: 'void', reason, rebill },
      note: audit_note,
    });
  };
  return job.commit(async (tx) => {
    await cancel(tx);
    return viewInvoice(tx, id);
  });
});
