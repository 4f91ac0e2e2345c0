import type { Scope } from '@tieout/runtime';
import type { StripeAccount } from '@tieout/stripe';
import type { Attempt } from '@tieout/views/attempt';
import { readAll, readSession } from '../verify/read-stripe.ts';
import { type Sighting, type Source, sightingOf } from '../verify/sighting.ts';
import { verifySightings } from '../verify/verify-sightings.ts';
import { chargeSaved } from './charge-saved.ts';
import { expireSession, openCheckout } from './checkout.ts';

async function look(
  scope: Scope,
  stripe: StripeAccount,
  attempt: Attempt,
  source: Source,
): Promise<Sighting> {
  const unseen = { attemptId: attempt.id, source };
  if (attempt.kind === 'saved_card') return { ...unseen, intent: await chargeSaved(scope, stripe, attempt) };
  const toClose = attempt.withdrawn || attempt.status === 'abandoned';
  const id = attempt.stripe_checkout_session_id;
  let session: Sighting['session'];
  if (id) session = await (toClose ? expireSession(stripe, id) : readSession(stripe, id));
  else if (attempt.status === 'creating') {
    session = await openCheckout(scope, stripe, attempt);
    if (session && toClose) session = await expireSession(stripe, session.id);
  }
  return session ? sightingOf(session, source) : unseen;
}

/**
 * Sends whatever these attempts have not yet sent, reads where each stands in Stripe, and verifies them
 * together. If Stripe fails for some, the rest are still recorded before the failure is thrown.
 */
export async function advanceAttempts(
  scope: Scope,
  stripe: StripeAccount,
  attempts: readonly Attempt[],
  source: Source,
): Promise<void> {
  const here = attempts.filter((attempt) => attempt.stripe_account_id === stripe.id);
  const { found, failures } = await readAll(here, (attempt) => look(scope, stripe, attempt, source));
  await verifySightings(scope, stripe, found);
  for (const error of failures.values()) throw error;
}

/** Closes those that are unpaid Checkouts. One whose payer was quicker is recorded as the payment that it is. */
export async function withdrawCheckouts(
  scope: Scope,
  stripe: StripeAccount,
  attempts: readonly Attempt[],
  source: Source,
): Promise<void> {
  const payable = attempts.filter(
    ({ kind, status }) => kind === 'checkout' && (status === 'creating' || status === 'open'),
  );
  if (payable.length === 0) return;
  const ids = payable.map(({ id }) => id);
  await scope.db.updateTable('payment_attempts').set({ withdrawn: true }).where('id', 'in', ids).execute();
  const withdrawn = payable.map((attempt) => ({ ...attempt, withdrawn: true }));
  await advanceAttempts(scope, stripe, withdrawn, source);
}
