import { deserialize, serialize } from 'node:v8';
import Stripe from 'stripe';
import { type Rig, startRig } from './rig.ts';

let rig: Rig;
beforeEach(async () => {
  rig = await startRig();
});
afterEach(() => rig.close());

const payOnce = () => rig.pay(5000, 'pm_card_visa', {}, { idempotencyKey: 'key' });
const charges = async () => (await rig.read(`/accounts/${rig.account}/charges`)).data.length;
const spoil = (fault) => rig.control('/faults/once', { path: '/payment_intents', ...fault });
const types = async () => (await rig.events()).map(({ type }) => type);
const PAYMENT_EVENTS = ['payment_intent.created', 'charge.succeeded', 'payment_intent.succeeded'];

test.each([
  [{ kind: 'error' }, 500, 0, 200, 1],
  [{ kind: 'error', when: 'after' }, 500, 1, 500, 1],
  [{ kind: 'stored_error' }, 500, 0, 500, 0],
  [{ kind: 'half_saved' }, 500, 0, 500, 1],
  [{ kind: 'rate_limit' }, 429, 0, 200, 1],
  [{ kind: 'lock_timeout' }, 429, 0, 200, 1],
  [{ kind: 'disconnect', when: 'after', times: 2 }, 'StripeConnectionError', 1, 200, 1],
  [{ kind: 'truncated', when: 'after' }, 'StripeAPIError', 1, 200, 1],
])(
  '%j answers %s with %d charges, then %d, and ends with %d',
  async (fault, first, chargesAtFirst, second, chargesAtLast) => {
    const outcome = () =>
      payOnce().then(
        () => 200,
        (error) => error.statusCode ?? error.type,
      );
    await spoil(fault);
    expect([await outcome(), await charges(), await outcome()]).toEqual([first, chargesAtFirst, second]);
    await rig.advance(0.1);
    expect(await charges()).toBe(chargesAtLast);
  },
);

test('a request can hang until the client gives up', async () => {
  await spoil({ kind: 'hang' });
  await expect(rig.stripe.paymentIntents.list({}, { timeout: 50 })).rejects.toMatchObject({
    type: 'StripeConnectionError',
  });
});

test('only a true rate limit gives its reason, and both are counted', async () => {
  const reason = () => payOnce().catch(({ headers }) => headers['stripe-rate-limited-reason']);
  await spoil({ kind: 'rate_limit' });
  expect(await reason()).toBe('global-rate');
  await spoil({ kind: 'lock_timeout' });
  expect(await reason()).toBeUndefined();
  expect(await rig.read('/stats')).toMatchObject({ requests: 2, rate_limited: 2 });
});

test('a key in use gives 409, and a key is forgotten after a day', async () => {
  await rig.control('/faults', { latency_ms: 120_000 });
  // It is still waiting when the simulator closes.
  rig.pay(5000, 'pm_card_visa', {}, { idempotencyKey: 'slow' }).catch(() => {});
  while ((await rig.read('/stats')).requests === 0);
  await rig.control('/faults');
  await expect(rig.pay(5000, 'pm_card_visa', {}, { idempotencyKey: 'slow' })).rejects.toMatchObject({
    statusCode: 409,
  });
  await payOnce();
  await rig.advance(25);
  await payOnce();
  expect(await charges()).toBe(2);
});

test('each endpoint signs with its own secret and the real time', async () => {
  await rig.advance(1000);
  await rig.control('/webhooks', { early: true });
  await rig.stripe.customers.create();
  await rig.platform.v1.customers.create();
  const [connect, platform] = rig.receiver.received;
  expect(
    Stripe.webhooks.constructEvent(connect.body, connect.signature, 'whsec_sandbox_connect').account,
  ).toBe(rig.account);
  expect(
    Stripe.webhooks.constructEvent(platform.body, platform.signature, 'whsec_sandbox_platform'),
  ).not.toHaveProperty('account');
  expect(Number(/t=(\d+)/.exec(connect.signature)[1])).toBeLessThanOrEqual(Date.now() / 1000);
});

test('webhooks can be doubled, lost, chosen, reversed and marked live', async () => {
  await rig.control('/faults', { webhooks: 'duplicate' });
  await rig.pay(5000);
  expect(await types()).toHaveLength(6);
  await rig.control('/faults', { webhooks: 'drop' });
  await rig.pay(5000);
  expect(await types()).toEqual([]);
  await rig.control('/faults');
  await rig.control('/webhooks', { types: ['charge.*'], livemode: true });
  await rig.pay(5000);
  expect(await rig.events()).toMatchObject([{ type: 'charge.succeeded', livemode: true }]);
  await rig.control('/webhooks', { hold: true });
  await rig.pay(5000);
  expect(await types()).toEqual([]);
  await rig.control('/webhooks/release', { order: 'reverse', concurrency: 1 });
  expect(await types()).toEqual(PAYMENT_EVENTS.toReversed());
});

test('a refused webhook comes again', async () => {
  rig.receiver.status = 500;
  await rig.control('/webhooks', { early: true });
  await rig.stripe.customers.create();
  rig.receiver.status = 200;
  await rig.advance(2);
  expect(await types()).toEqual(['customer.created']);
});

test('objects, keys, timers and held webhooks survive a restart', async () => {
  await rig.control('/webhooks', { hold: true, types: PAYMENT_EVENTS });
  const intent = await payOnce();
  const payout = await rig.control('/payouts', { account: rig.account });
  const { account, simulator } = rig;
  await rig.close();
  rig = await startRig(deserialize(serialize(simulator.snapshot())));
  rig.stripe = rig.as(account).v1;
  const again = { amount: 5000, currency: 'usd', payment_method: 'pm_card_visa', confirm: true };
  expect((await rig.stripe.paymentIntents.create(again, { idempotencyKey: 'key' })).id).toBe(intent.id);
  await rig.control('/webhooks/release', { concurrency: 1 });
  expect(await types()).toEqual(PAYMENT_EVENTS);
  await rig.advance(72);
  expect((await rig.stripe.payouts.retrieve(payout.id)).status).toBe('paid');
});
