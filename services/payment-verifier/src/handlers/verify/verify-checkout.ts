import { verifyCheckout } from '@tieout/contracts/payment-links';
import { handleCommand } from '@tieout/runtime';
import { withStripe } from '../../connection/with-stripe.ts';
import { verifyIntentIds } from '../../verify/verify.ts';

export const handler = handleCommand(verifyCheckout, async (job, { checkout_session_id }) => {
  await withStripe(job, (stripe) => verifyIntentIds(job, stripe, [checkout_session_id], 'success_page'));
  return {};
});
