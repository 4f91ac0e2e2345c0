import { linkSandboxStripe } from '@tieout/contracts/sandbox';
import { handleCommand } from '@tieout/runtime';
import { connectedStripe } from '@tieout/stripe';
import { saveConnection } from '../../connection/save-connection.ts';

export const handler = handleCommand(linkSandboxStripe, async (job, { account_id }) => {
  const stripe = connectedStripe(job.runtime, account_id);
  const account = await stripe.call('accounts.current', (sdk) => sdk.v1.accounts.retrieveCurrent());
  return job.commit(async (tx) => {
    await saveConnection(tx, account, { kind: 'oauth', livemode: stripe.livemode });
    return {};
  });
});
