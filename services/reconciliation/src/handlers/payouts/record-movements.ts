import { recordBalanceMovements } from '@tieout/contracts/follow-ups';
import { handleBatch } from '@tieout/runtime';
import { storeTransactions } from './store-transactions.ts';

export const recordMovements = handleBatch(recordBalanceMovements, 100, (job, items) => {
  const sightings = items.flatMap(({ input }) =>
    input.movements.map((movement) => ({ ...movement, stripe_account_id: input.account_id, ours: true })),
  );
  return job.commit((tx) => storeTransactions(tx, sightings));
});
