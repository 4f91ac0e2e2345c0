import { SANDBOX_CREDENTIALS } from '@tieout/sandbox/common/credentials';
import Stripe from 'stripe';
import type { Post } from './post-all.ts';
import type { Organization, Stand } from './stand.ts';

export const WEBHOOK_SECRET = SANDBOX_CREDENTIALS.STRIPE_WEBHOOK_SECRET_CONNECT;
const CHARGES_PER_CALL = 5000;

export interface Link {
  stripe_account_id: string;
  xero_tenant_id: string;
  xero_access_token: string;
}

interface Attempt {
  id: string;
  company_id: string;
  invoice_id: string;
  amount_minor: number;
}

/**
 * Leaves every open invoice with a charge that has succeeded at Stripe, and an attempt here that has not yet
 * heard. The attempts are written straight to the database: starting 100,000 is not what is being timed.
 * Gives the PaymentIntents' ids, oldest first.
 */
export async function chargeQuietly(stand: Stand, org: Organization, account: string): Promise<string[]> {
  const attempts = await stand.rows<Attempt>(
    `select 'att' || substr(id, 4) as id, company_id, id as invoice_id, due_minor as amount_minor
    from invoices where organization_id = $1 and status = 'open' order by id`,
    [org.id],
  );
  const intentIds: string[] = [];
  for (let first = 0; first < attempts.length; first += CHARGES_PER_CALL) {
    const batch = attempts.slice(first, first + CHARGES_PER_CALL);
    const payments = batch.map(({ id, company_id, invoice_id, amount_minor }) => ({
      amount: amount_minor,
      metadata: {
        tieout_organization_id: org.id,
        tieout_attempt_id: id,
        tieout_company_id: company_id,
        tieout_invoice_ids: invoice_id,
      },
    }));
    const { data } = await stand.stripe.post<{ data: { payment_intent: string }[] }>('/charges/bulk', {
      account,
      payments,
    });
    intentIds.push(...data.map((made) => made.payment_intent));
    await stand.rows(
      `with made as (
        select * from json_to_recordset($3) made (id text, company_id text, invoice_id text, amount_minor bigint, intent text)
      ), attempts as (
        insert into payment_attempts (organization_id, id, company_id, kind, status, currency, amount_minor,
          stripe_account_id, stripe_payment_intent_id, created_at)
        select $1, id, company_id, 'saved_card', 'processing', 'USD', amount_minor, $2, intent,
          (select now() + clock_offset_ms * interval '1 millisecond' from installation) from made
      )
      insert into attempt_invoices (organization_id, attempt_id, invoice_id, amount_minor)
      select $1, id, invoice_id, amount_minor from made`,
      [
        org.id,
        account,
        JSON.stringify(batch.map((one, index) => ({ ...one, intent: intentIds[first + index] }))),
      ],
    );
    await stand.rows('analyze payment_attempts');
  }
  return intentIds;
}

/** A signed `payment_intent.succeeded` for each id, the size of a real one. A signature lasts five minutes. */
export function successEvents(account: string, like: Stripe.PaymentIntent, ids: readonly string[]): Post[] {
  return ids.map((id) => {
    const event = {
      id: `evt_${id}`,
      object: 'event',
      type: 'payment_intent.succeeded',
      account,
      livemode: false,
    };
    const body = JSON.stringify({ ...event, data: { object: { ...like, id } } }, null, 2);
    const signature = Stripe.webhooks.generateTestHeaderString({ payload: body, secret: WEBHOOK_SECRET });
    return { headers: { 'stripe-signature': signature }, body };
  });
}
