import { conflict } from '@tieout/contracts';
import type { Tx } from '@tieout/runtime';
import { violatedUnique } from '@tieout/runtime';
import { findConnection, type StripeConnection } from '@tieout/stripe';
import type Stripe from 'stripe';

export type NewConnection = Pick<StripeConnection, 'kind' | 'livemode'> &
  Partial<
    Pick<
      StripeConnection,
      'secret_key_encrypted' | 'webhook_secret_encrypted' | 'cut_over_date' | 'opening_balance'
    >
  >;

/** What the audit log may show of a connection. */
function audited(connection: StripeConnection | undefined) {
  if (!connection) return null;
  const { kind, status, account_id, livemode, cut_over_date, opening_balance } = connection;
  return { kind, status, account_id, livemode, cut_over_date, opening_balance };
}

export function auditConnection(
  tx: Tx,
  action: string,
  before: StripeConnection | undefined,
  after: StripeConnection,
): void {
  tx.audit({ action, object_id: after.account_id, before: audited(before), after: audited(after) });
}

/** Makes the account the organization's. Connecting the same one again keeps its cut-over. */
export async function saveConnection(tx: Tx, account: Stripe.Account, given: NewConnection): Promise<void> {
  const before = await findConnection(tx);
  const same = before?.account_id === account.id ? before : undefined;
  const connection = {
    kind: given.kind,
    livemode: given.livemode,
    account_id: account.id,
    status: account.charges_enabled ? ('connected' as const) : ('onboarding' as const),
    default_currency: account.default_currency?.toUpperCase() ?? null,
    secret_key_encrypted: given.secret_key_encrypted ?? null,
    webhook_secret_encrypted: given.webhook_secret_encrypted ?? null,
    cut_over_date: given.cut_over_date ?? same?.cut_over_date ?? tx.today,
    opening_balance: given.opening_balance ?? same?.opening_balance ?? {},
    connected_at: tx.now,
  };
  const after = await tx.db
    .insertInto('stripe_connections')
    .values({ organization_id: tx.organization.id, ...connection })
    .onConflict((existing) => existing.column('organization_id').doUpdateSet(connection))
    .returningAll()
    .executeTakeFirstOrThrow()
    .catch((error: unknown) => {
      if (violatedUnique(error) !== 'stripe_account_has_one_owner') throw error;
      throw conflict('stripe_account_in_use', `Stripe account ${account.id} belongs to another organization`);
    });
  auditConnection(tx, 'stripe.connect', before, after);
}
