import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { SANDBOX_CREDENTIALS } from '@tieout/sandbox/common/credentials';
import Stripe from 'stripe';
import { Api } from '../support/api.ts';
import { useFleet } from '../support/fleet.ts';
import { forAllTests } from '../support/for-all-tests.ts';

const MIB = 1024 * 1024;
const env = { ANONYMOUS_RATE_LIMIT_PER_MINUTE: '3' };
const fleet = useFleet({ now: '2027-04-15T09:00:00Z', only: ['invoice-generator'], env });
const shop = forAllTests(
  async () => {
    const org = await fleet.createOrganization();
    return { org, company_id: (await org.post('/v1/companies', { name: 'Kelp' })).id };
  },
  async () => {},
);

const line = { description: 'Desk', unit_amount_minor: 100 };
const preview = (fields: object) =>
  shop.org.request('POST', '/v1/invoices/preview', { company_id: shop.company_id, lines: [line], ...fields });
const refusal = (status: number, detail: string) => ({
  status,
  body: { detail: expect.stringContaining(detail) },
});

/** The answer to a request whose body is never finished. */
async function answerToUnfinished(path: string, headers: object, sent: Buffer) {
  const authorization = `Bearer ${shop.org.key}`;
  const unfinished = request(fleet.url + path, { method: 'POST', headers: { authorization, ...headers } });
  unfinished.write(sent);
  const [response] = await once(unfinished, 'response');
  const body = await json(response);
  unfinished.destroy();
  return { status: response.statusCode, body };
}

test('a body may fill its limit, and not pass it, packed or not', async () => {
  const send = (bytes: number) => shop.org.request('POST', '/v1/locations', '{"name":"Pier"}'.padEnd(bytes));
  expect((await send(2 * MIB)).status).toBe(201);
  expect(await send(2 * MIB + 1)).toMatchObject(refusal(413, 'body is larger than the limit of 2 MiB'));
  const packed = gzipSync(Buffer.alloc(20 * MIB, ' '));
  expect(
    await shop.org.request('POST', '/v1/locations', packed, { 'content-encoding': 'gzip' }),
  ).toMatchObject(refusal(413, '2 MiB'));
});

test('too much is refused without waiting for the rest of it', async () => {
  const declared = { 'content-length': 128 * MIB + 1 };
  expect(await answerToUnfinished('/v1/imports/memberships', declared, Buffer.from('company'))).toMatchObject(
    refusal(413, 'file is larger than the limit of 128 MiB'),
  );
  expect(await answerToUnfinished('/v1/locations', {}, Buffer.alloc(2 * MIB + 1))).toMatchObject(
    refusal(413, '2 MiB'),
  );
});

test.each([
  ['1,000 lines', { lines: Array(1000).fill(line) }],
  ['the largest amount', { lines: [{ ...line, unit_amount_minor: 999_999_999_999 }] }],
  ['the largest quantity', { lines: [{ ...line, quantity: 1e9 }] }],
  [
    'the first and last dates',
    { lines: [{ ...line, service_start: '1970-01-01', service_end: '2199-12-31' }] },
  ],
])('an invoice may have %s', async (_name, fields) => {
  expect((await preview(fields)).status).toBe(200);
});

test.each([
  ['lines: must hold at most 1000 lines', { lines: Array(1001).fill(line) }],
  [
    'unit_amount_minor: must be at most 999999999999 minor units',
    { lines: [{ ...line, unit_amount_minor: 1e12 }] },
  ],
  ['at most 999999999999 minor units', { lines: Array(2).fill({ ...line, unit_amount_minor: 5e11 }) }],
  ['quantity: must be above 0 and at most 1000000000', { lines: [{ ...line, quantity: 1e9 + 1 }] }],
  ['description: must be at most 4000 characters', { lines: [{ ...line, description: 'a'.repeat(4001) }] }],
  ['between 1970-01-01 and 2199-12-31', { lines: [{ ...line, service_start: '1969-12-31' }] }],
  ['between 1970-01-01 and 2199-12-31', { due_at: '2200-01-01' }],
  ['nested more than 16 levels deep', { lines: JSON.parse('['.repeat(17) + ']'.repeat(17)) }],
  ['lines: must hold at most 10000 entries', { lines: Array(10_001).fill(0) }],
  ['body: must hold at most 200000 values', { lines: Array(21).fill(Array(10_000).fill(0)) }],
  ['lines[0].description: holds a character that is not valid text', { lines: [{ description: 'a\0' }] }],
])('refused: %s', async (detail, fields) => {
  expect(await preview(fields)).toMatchObject(refusal(422, detail));
});

test('a refusal stays short, however much was wrong', async () => {
  const unknown = Array.from({ length: 500 }, (_, index) => [String(index).padEnd(3000, 'x'), 1]);
  const { status, body } = await preview(Object.fromEntries(unknown));
  expect(status).toBe(422);
  expect(JSON.stringify(body).length).toBeLessThan(20_000);
});

test('a billing run may look ten years ahead, and a page may hold 500', async () => {
  const run = (as_of: string) =>
    shop.org.request('POST', '/v1/billing-runs', { as_of }, { prefer: 'wait=60' });
  expect((await run('2037-04-15')).body.invoices_created).toBe(0);
  expect(await run('2037-04-16')).toMatchObject(refusal(422, 'as_of: must be at most 10 years from today'));
  expect((await shop.org.request('GET', '/v1/invoices?limit=500')).status).toBe(200);
  expect(await shop.org.request('GET', '/v1/invoices?limit=501')).toMatchObject(
    refusal(422, 'limit: must be at most 500'),
  );
});

test("an address that keeps guessing is slowed, and its keys and Stripe's events still pass", async () => {
  const guesser = new Api(fleet.url, 'sk_test_guess');
  const replies = await Promise.all(Array.from({ length: 5 }, () => guesser.request('GET', '/v1/settings')));
  expect(replies.map(({ status }) => status).sort()).toEqual([401, 401, 401, 429, 429]);
  expect(await fleet.anonymous.request('GET', '/v1/pay/guess')).toMatchObject(
    refusal(429, '3 requests in 60 s'),
  );

  expect((await shop.org.request('GET', '/v1/settings')).status).toBe(200);
  const payload = JSON.stringify({ id: 'evt_1', type: 'ping' });
  const secret = SANDBOX_CREDENTIALS.STRIPE_WEBHOOK_SECRET;
  const headers = { 'stripe-signature': Stripe.webhooks.generateTestHeaderString({ payload, secret }) };
  expect((await fleet.anonymous.request('POST', '/webhooks/stripe', payload, headers)).status).toBe(200);
  expect((await fleet.xero.post('/intent-to-receive')).passed).toBe(true);
});
