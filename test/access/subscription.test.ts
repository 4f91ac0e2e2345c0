import { Api } from '../support/api.ts';
import { type Organization, startFleet, useFleet } from '../support/fleet.ts';

const STARTER = 'price_sandbox_starter';
const GROWTH = 'price_sandbox_growth';
const fleet = useFleet({ now: '2027-03-01T09:00:00Z', env: { PLATFORM_PRICE_IDS: `${STARTER},${GROWTH}` } });

const act = async (org: Api) => (await org.request('POST', '/v1/companies', { name: 'Kelp' })).status;
const stored = async (org: Api) => (await org.get('/v1/me')).subscription;

async function inStripe(org: Organization) {
  const { data } = await fleet.stripe.get('/accounts/acct_sandbox_platform/subscriptions');
  return data.filter(({ metadata }) => metadata.tieout_subscriber === org.id);
}

async function purchase(org: Organization) {
  const { checkout_session_id } = await org.post('/v1/subscription', { price_id: STARTER });
  await fleet.stripe.post(`/checkout/${checkout_session_id}/complete`);
  return (await inStripe(org)).at(-1).id;
}

afterEach(() => fleet.stripe.post('/faults', {}));

test('subscribing unlocks, the plan can change, and a cancellation can be taken back', async () => {
  const org = await fleet.createOrganization();
  await expect(org.post('/v1/companies', { name: 'Kelp' })).rejects.toMatchObject({
    status: 402,
    problem: { code: 'subscription_required', detail: expect.stringContaining('POST /v1/subscription') },
  });
  const { status, prices } = await org.get('/v1/subscription');
  expect([status, ...prices.map((price) => price.amount_minor)]).toEqual(['none', 4900, 14900]);
  await expect(org.post('/v1/subscription', { price_id: 'price_other' })).rejects.toMatchObject({
    status: 422,
  });

  const abandoned = await org.post('/v1/subscription');
  expect(await act(org)).toBe(402);
  await purchase(org);
  await expect(fleet.stripe.post(`/checkout/${abandoned.checkout_session_id}/complete`)).rejects.toThrow();
  await fleet.settle();
  expect(await stored(org)).toEqual({ status: 'active', unlocked: true });
  expect(await act(org)).toBe(201);
  await expect(org.post('/v1/subscription')).rejects.toMatchObject({ code: 'already_subscribed' });

  expect((await org.patch('/v1/subscription', { price_id: GROWTH })).price_id).toBe(GROWTH);
  expect((await inStripe(org)).map(({ items }) => items.data.map(({ price }) => price.id))).toEqual([
    [GROWTH],
  ]);
  expect(await org.post('/v1/subscription/cancel')).toMatchObject({
    cancel_at_period_end: true,
    unlocked: true,
  });
  expect((await org.patch('/v1/subscription', { cancel_at_period_end: false })).cancel_at_period_end).toBe(
    false,
  );
  expect((await org.post('/v1/subscription/cancel', { immediately: true })).status).toBe('canceled');
  expect(await act(org)).toBe(402);
  expect(await fleet.sql('select from payments union all select from findings')).toEqual([]);
});

test.each(['sent', 'reverse'])('it ends active when the events arrive in the order %s', async (order) => {
  const org = await fleet.createOrganization();
  await fleet.stripe.post('/webhooks', { hold: true });
  await purchase(org);
  expect((await stored(org)).status).toBe('none');
  await fleet.stripe.post('/webhooks/release', { order, concurrency: 1 });
  await fleet.settle();
  expect((await stored(org)).status).toBe('active');
});

test("a lapse stops the operator's actions, but not reading, exporting or customers' payments", async () => {
  const org = await fleet.createOrganization({ connect: true });
  const lapsed = await purchase(org);
  const company = await org.post('/v1/companies', { name: 'Kelp' });
  const lines = [{ description: 'Desk', quantity: 1, unit_amount_minor: 10_000 }];
  const invoice = await org.post('/v1/invoices', { company_id: company.id, lines });
  await fleet.stripe.post(`/subscriptions/${lapsed}/renew`, { fail: true });
  await fleet.settle();
  expect(await stored(org)).toEqual({ status: 'past_due', unlocked: false });
  expect(await act(org)).toBe(402);
  expect(await act(new Api(fleet.url, fleet.adminKey, { 'tieout-organization': org.id }))).toBe(201);

  expect(await org.get('/v1/exports/invoices')).toContain(invoice.number);
  const { checkout_session_id } = await org.post(`/v1/invoices/${invoice.id}/pay`);
  await fleet.stripe.post(`/checkout/${checkout_session_id}/complete`);
  await fleet.settle();
  expect((await org.get(`/v1/invoices/${invoice.id}`)).status).toBe('paid');

  await purchase(org);
  await fleet.settle();
  expect((await inStripe(org)).map(({ status }) => status)).toEqual(['canceled', 'active']);
  expect(await act(org)).toBe(201);
  expect((await org.list('/v1/payments')).map(({ amount_minor }) => amount_minor)).toEqual([10_000]);
});

test('with no events, a purchase unlocks at once, its grace runs out, and the sweep finds the rest', async () => {
  const org = await fleet.createOrganization();
  await fleet.setClock('2027-03-02T09:01:00Z');
  await fleet.settle();
  await fleet.stripe.post('/faults', { webhooks: 'drop' });
  const id = await purchase(org);
  await fleet.stripe.post(`/subscriptions/${id}`, { status: 'incomplete' });
  expect(await act(org)).toBe(201);
  expect(await stored(org)).toEqual({ status: 'incomplete', unlocked: true });
  await fleet.setClock('2027-03-02T09:45:00Z');
  expect(await act(org)).toBe(402);

  await fleet.stripe.post(`/subscriptions/${id}`, { status: 'trialing' });
  await fleet.setClock('2027-03-02T10:05:00Z');
  await fleet.settle();
  expect(await stored(org)).toEqual({ status: 'trialing', unlocked: true });
});

test('with no platform price, none of it appears', async () => {
  const free = await startFleet({ only: ['notifier'] });
  try {
    const org = await free.createOrganization();
    expect([await act(org), await stored(org)]).toEqual([201, null]);
    await expect(org.get('/v1/subscription')).rejects.toMatchObject({ code: 'no_such_route' });
    expect(Object.keys((await org.get('/openapi.json')).paths)).not.toContain('/v1/subscription');
  } finally {
    await free.stop();
  }
});
