import { adoptStripeCustomers } from '@tieout/contracts/follow-ups';
import { handleBatch, RetryLater } from '@tieout/runtime';
import { adoptCustomers } from '../../cards/adopt-customers.ts';
import { withStripe } from '../../connection/with-stripe.ts';

export const handler = handleBatch(adoptStripeCustomers, 100, (job) =>
  withStripe(job, async (stripe) => {
    if (await adoptCustomers(job, stripe)) throw new RetryLater(0, 'more customers to read');
  }),
);
