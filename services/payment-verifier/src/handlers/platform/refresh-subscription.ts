import { refreshSubscription } from '@tieout/contracts/platform';
import { handleCommand } from '@tieout/runtime';
import { viewSubscription } from '@tieout/views';
import { refreshPrices } from '../../platform/prices.ts';
import { asOnlyWriter, syncSubscription } from '../../platform/sync-subscription.ts';

export const refreshSubscriptionHandler = handleCommand(refreshSubscription, async (job) => {
  await asOnlyWriter(job, () => syncSubscription(job));
  await refreshPrices(job.runtime);
  return viewSubscription(job);
});
