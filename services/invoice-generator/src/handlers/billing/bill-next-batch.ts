import { billNextBatch } from '@tieout/contracts/billing-runs';
import { handleTask } from '@tieout/runtime';
import { billBatch, nextBatch } from '../../billing/bill-batch.ts';
import { refreshStatistics } from '../../billing/refresh-statistics.ts';

export const handler = handleTask(billNextBatch, async (job, input) => {
  const batch = await nextBatch(job, input.billing_run_id, input.strand, input.strands);
  if (!batch) return;
  if (batch.position === 0 || Number.isInteger(Math.log2(batch.position))) await refreshStatistics(job.db);
  await billBatch(job, batch, (work) =>
    job.commit(async (tx) => {
      tx.enqueue(billNextBatch, input);
      await work(tx);
    }),
  );
});
