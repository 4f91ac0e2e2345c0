import { createHmac } from 'node:crypto';
import { SANDBOX_CREDENTIALS } from '@tieout/sandbox/common/credentials';
import Stripe from 'stripe';
import type { Json } from '../support/api.ts';
import type { Fleet, Organization } from '../support/fleet.ts';
import type { Dice } from './dice.ts';
import { ODD_BODIES, ODD_TEXT, WRONG_TYPES } from './odd-values.ts';

/** A copy in which about one value in twelve is odd. */
function spoiled(value: Json, dice: Dice): Json {
  if (dice.chance(0.08)) return dice.pick([...ODD_TEXT, ...ODD_TEXT, ...WRONG_TYPES]);
  if (Array.isArray(value)) return value.map((item) => spoiled(item, dice));
  if (typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, spoiled(item, dice)]));
}

/** Sends the organization's real events again, damaged and then properly signed. Gives the answers that failed. */
export async function fuzzProviderEvents(fleet: Fleet, org: Organization, dice: Dice): Promise<string[]> {
  const faults: string[] = [];
  async function deliver(provider: string, event: Json, sign: (body: string) => Record<string, string>) {
    const body = dice.chance(0.05) ? dice.pick(ODD_BODIES) : JSON.stringify(spoiled(event, dice));
    const { status } = await fleet.anonymous.request('POST', `/webhooks/${provider}`, body, sign(body));
    if (![200, 400].includes(status)) faults.push(`${provider} ${body.slice(0, 600)} gave ${status}`);
  }
  for (const { id, type, data } of (await org.stripe.get('/v1/events?limit=30')).data) {
    const object = { id: data.object.id, object: data.object.object };
    await deliver(
      'stripe',
      { id: `${id}_again`, type, account: org.stripeAccountId, data: { object } },
      (payload) => ({
        'stripe-signature': Stripe.webhooks.generateTestHeaderString({
          payload,
          secret: SANDBOX_CREDENTIALS.STRIPE_WEBHOOK_SECRET_CONNECT,
        }),
      }),
    );
  }
  const [{ InvoiceID: resourceId }] = (await org.xero.get('/Invoices')).Invoices;
  for (let count = 0; count < 20; count++) {
    const what = { eventCategory: dice.pick(['INVOICE', 'CONTACT', 'CREDITNOTE']), eventType: 'UPDATE' };
    const event = { tenantId: org.xeroTenantId, resourceId, ...what, eventDateUtc: '2027-04-15T09:00:00' };
    await deliver('xero', { events: [event, event] }, (body) => ({
      'x-xero-signature': createHmac('sha256', SANDBOX_CREDENTIALS.XERO_WEBHOOK_KEY)
        .update(body)
        .digest('base64'),
    }));
  }
  return faults;
}
