import { compareWithXero, finishReconciliation } from '@tieout/contracts/reconciliation';
import { handleCommand } from '@tieout/runtime';

export const readForClose = handleCommand(compareWithXero, (job, input) =>
  job.handOver(finishReconciliation, async () => input),
);
