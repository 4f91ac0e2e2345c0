import { readStripeBalance, startReconciliation } from '@tieout/contracts/reconciliation';
import { handleCommand } from '@tieout/runtime';
import { goOn } from './stages.ts';

export const start = handleCommand(startReconciliation, (job, period) =>
  goOn(job, readStripeBalance, {
    ...period,
    nightly: false,
    started_at: job.now.toISOString(),
    unreachable: {},
  }),
);
