import { sendQuote } from '@tieout/contracts/quotes';
import { handleCommand } from '@tieout/runtime';
import { viewQuote } from '@tieout/views';
import { emailDocument } from '../../invoicing/email-document.ts';
import { emitQuoteEvent, lockQuote } from '../../invoicing/quote-rules.ts';

export const handler = handleCommand(sendQuote, (job, { id, to }) =>
  job.commit(async (tx) => {
    await emailDocument(tx, 'quote', await lockQuote(tx, id, ['draft', 'open'], 'sent'), to);
    await tx.db.updateTable('quotes').set({ status: 'open', sent_at: tx.now }).where('id', '=', id).execute();
    const quote = await viewQuote(tx, id);
    emitQuoteEvent(tx, 'quote.sent', quote);
    return quote;
  }),
);
