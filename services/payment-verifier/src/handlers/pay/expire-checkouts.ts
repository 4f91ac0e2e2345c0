import { expireCheckouts } from '@tieout/contracts/follow-ups';
import { chunks, distinct, handleBatch } from '@tieout/runtime';
import { withdrawCheckouts } from '../../attempts/advance.ts';
import { loadAttempts } from '../../attempts/records.ts';
import { withStripe } from '../../connection/with-stripe.ts';

const BATCH = 100;

export const handler = handleBatch(expireCheckouts, BATCH, (job, items) =>
  withStripe(job, async (stripe) => {
    for (const ids of chunks(distinct(items.flatMap(({ input }) => input.attempt_ids)), BATCH))
      await withdrawCheckouts(job, stripe, await loadAttempts(job, ids), 'scheduler_self_heal');
  }),
);
