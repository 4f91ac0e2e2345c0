import assert from 'node:assert/strict';
import pLimit from 'p-limit';
import Stripe from 'stripe';
import { timed } from '../support/measure.ts';
import type { Stand } from '../support/stand.ts';

const AT_ONCE = 16;
/** What it takes to know a payment's fee and method. */
const PARTS = ['latest_charge.balance_transaction', 'payment_method'];

export function sdkFor({ sandbox }: Stand, stripeAccount: string): Stripe {
  const { hostname: host, port } = new URL(sandbox.stripe);
  return new Stripe(sandbox.stripe_key, { host, port, protocol: 'http', stripeAccount, telemetry: false });
}

/** The seconds that the SDK takes to read each PaymentIntent by its id, as a webhook gives it. */
export async function readOneByOne(stripe: Stripe, ids: readonly string[]): Promise<number> {
  const read = async (id: string) =>
    assert.equal((await stripe.v1.paymentIntents.retrieve(id, { expand: PARTS })).status, 'succeeded');
  return (await timed(() => pLimit(AT_ONCE).map(ids, read))).seconds;
}

/** The same from Stripe's list, 100 to a request. */
export async function readInPages(stripe: Stripe, expected: number): Promise<number> {
  const { seconds, result } = await timed(async () => {
    let read = 0;
    const expand = PARTS.map((part) => `data.${part}`);
    for await (const _intent of stripe.v1.paymentIntents.list({ limit: 100, expand })) read += 1;
    return read;
  });
  assert.equal(result, expected);
  return seconds;
}
