import { lockInvoice } from '@tieout/books';
import { finalizeInvoice } from '@tieout/contracts/invoices';
import { handleCommand } from '@tieout/runtime';
import { viewInvoice } from '@tieout/views';
import { issueDrafts } from '../../invoicing/issue-drafts.ts';

export const handler = handleCommand(finalizeInvoice, (job, { id }) =>
  job.commit(async (tx) => {
    await issueDrafts(tx, [await lockInvoice(tx, id)]);
    return viewInvoice(tx, id);
  }),
);
