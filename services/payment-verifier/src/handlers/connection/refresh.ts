import { checkStripeAccount, refreshStripeConnection } from '@tieout/contracts/stripe-connection';
import { handleBatch, handleCommand } from '@tieout/runtime';
import { viewStripeConnection } from '@tieout/views/stripe-connection';
import { refreshAccount } from '../../connection/refresh-account.ts';
import { withStripe } from '../../connection/with-stripe.ts';

export const onRequest = handleCommand(refreshStripeConnection, async (job) => {
  await withStripe(job, (stripe) => refreshAccount(job, stripe));
  return viewStripeConnection(job);
});

export const daily = handleBatch(checkStripeAccount, 100, (job) =>
  withStripe(job, (stripe) => refreshAccount(job, stripe)),
);
