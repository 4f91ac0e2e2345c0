import Stripe from 'stripe';
import { checkoutFor, clientFor, type Rig, startRig } from './rig.ts';

let rig: Rig;
beforeEach(async () => {
  rig = await startRig();
});
afterEach(() => rig.close());

const visit = (url, form?) =>
  fetch(url, { redirect: 'manual', ...(form && { method: 'POST', body: new URLSearchParams(form) }) });

test('a new account can charge only after onboarding, whose link opens once', async () => {
  const { accounts, accountLinks } = rig.platform.v2.core;
  const { id } = await accounts.create({
    dashboard: 'full',
    identity: { country: 'gb' },
    defaults: { responsibilities: { fees_collector: 'stripe', losses_collector: 'stripe' } },
    configuration: { merchant: { capabilities: { card_payments: { requested: true } } } },
  });
  await expect(rig.as(id).v1.checkout.sessions.create(checkoutFor(5000))).rejects.toThrow(
    'cannot currently make charges',
  );
  const account_onboarding = { refresh_url: 'http://localhost/again', return_url: 'http://localhost/back' };
  const { url } = await accountLinks.create({
    account: id,
    use_case: { type: 'account_onboarding', account_onboarding },
  });
  expect((await visit(url)).status).toBe(200);
  expect((await visit(url, {})).headers.get('location')).toBe('http://localhost/back');
  expect((await visit(url)).headers.get('location')).toBe('http://localhost/again');
  expect((await accounts.retrieve(id)).configuration).toBeNull();
  const { configuration } = await accounts.retrieve(id, { include: ['configuration.merchant'] });
  expect(configuration.merchant.capabilities.card_payments.status).toBe('active');
  expect(await rig.platform.v1.accounts.retrieve(id)).toMatchObject({
    charges_enabled: true,
    default_currency: 'gbp',
  });
  expect(await rig.events()).toMatchObject([{ type: 'account.updated', account: id }]);
});

test('OAuth links an existing account, until it is deauthorised', async () => {
  const { id } = await rig.control('/accounts', { standalone: true });
  const balance = () => rig.as(id).v1.balance.retrieve();
  await expect(balance()).rejects.toMatchObject({ statusCode: 403 });
  const page = `${rig.simulator.url}/oauth/authorize?response_type=code&client_id=ca_sandbox&state=s&redirect_uri=http://localhost/cb`;
  expect(await (await visit(page)).text()).toContain(id);
  const back = new URL((await visit(page, { account: id })).headers.get('location')).searchParams;
  expect(back.get('state')).toBe('s');
  const exchange = (code) => rig.platform.oauth.token({ grant_type: 'authorization_code', code });
  await expect(exchange('ac_other')).rejects.toMatchObject({ type: 'StripeInvalidGrantError' });
  expect((await exchange(back.get('code'))).stripe_user_id).toBe(id);
  await balance();
  await rig.events();
  await rig.platform.oauth.deauthorize({ client_id: 'ca_sandbox', stripe_user_id: id });
  expect(await rig.events()).toMatchObject([
    { type: 'account.application.deauthorized', account: id, data: { object: { object: 'application' } } },
  ]);
  await expect(balance()).rejects.toMatchObject({ statusCode: 403, code: 'account_invalid' });
});

test("one account cannot see another's objects", async () => {
  const { id } = await rig.pay(5000);
  await expect(rig.platform.v1.paymentIntents.retrieve(id)).rejects.toMatchObject({
    statusCode: 404,
    code: 'resource_missing',
  });
  await expect(clientFor(rig.simulator.url, 'sk_test_other').v1.balance.retrieve()).rejects.toMatchObject({
    statusCode: 401,
  });
});

test('a standalone account hears only its own endpoints', async () => {
  const { secret_key } = await rig.control('/accounts', { standalone: true });
  const { webhookEndpoints, customers } = clientFor(rig.simulator.url, secret_key).v1;
  const { id, secret } = await webhookEndpoints.create({
    url: `${rig.webhookUrl}/own`,
    enabled_events: ['customer.created'],
  });
  expect((await webhookEndpoints.list()).data[0]).not.toHaveProperty('secret');
  await rig.control('/webhooks', { early: true });
  await customers.update((await customers.create()).id, { name: 'Not sent' });
  await webhookEndpoints.del(id);
  await customers.create();
  expect(rig.receiver.received).toMatchObject([{ path: '/hook/own' }]);
  const [{ body, signature }] = rig.receiver.received;
  expect(Stripe.webhooks.constructEvent(body, signature, secret)).not.toHaveProperty('account');
});

describe('platform subscriptions', () => {
  async function subscribe(more = {}, card = undefined) {
    const line_items = [{ price: 'price_sandbox_starter', quantity: 1 }];
    const { id } = await rig.platform.v1.checkout.sessions.create(
      checkoutFor(0, { mode: 'subscription', line_items, ...more }),
    );
    return (await rig.control(`/checkout/${id}/complete`, { card })).subscription;
  }
  const read = (id) => rig.platform.v1.subscriptions.retrieve(id);

  test("starts incomplete, becomes active, and renews on the anchor's day", async () => {
    await rig.control('/clock', { now: '2095-01-31T12:00:00Z' });
    await rig.control('/webhooks', { types: ['customer.subscription.*'], concurrency: 1 });
    const id = await subscribe();
    expect((await rig.events()).map(({ data }) => data.object.status)).toEqual(['incomplete', 'active']);
    await rig.control('/clock', { now: '2095-03-01T00:00:00Z' });
    const [{ current_period_start, current_period_end }] = (await read(id)).items.data;
    expect(
      [current_period_start, current_period_end].map((at) => new Date(at * 1000).toISOString().slice(0, 10)),
    ).toEqual(['2095-02-28', '2095-03-31']);
  });

  test('a trial whose card fails goes past due and is then canceled', async () => {
    const id = await subscribe({ subscription_data: { trial_period_days: 7 } }, '4000000000000341');
    expect((await read(id)).status).toBe('trialing');
    await rig.advance(8 * 24);
    expect((await read(id)).status).toBe('past_due');
    await rig.advance(15 * 24);
    expect((await read(id)).status).toBe('canceled');
  });

  test('changes price, recovers from a failed renewal, and ends with its period', async () => {
    const id = await subscribe();
    const items = [{ id: (await read(id)).items.data[0].id, price: 'price_sandbox_growth' }];
    await rig.platform.v1.subscriptions.update(id, { items });
    expect((await rig.control(`/subscriptions/${id}/renew`, { fail: true })).status).toBe('past_due');
    expect((await rig.control(`/subscriptions/${id}/renew`)).status).toBe('active');
    expect((await rig.platform.v1.subscriptions.update(id, { cancel_at_period_end: true })).status).toBe(
      'active',
    );
    await rig.advance(32 * 24);
    expect((await read(id)).status).toBe('canceled');
    expect(
      (await rig.platform.v1.invoices.list({ subscription: id })).data.map(({ amount_paid }) => amount_paid),
    ).toEqual([14_900, 4900]);
  });
});
