import { readConfig } from './config.ts';

const live = {
  DATABASE_URL: 'postgres://tieout:hunter2@db/tieout',
  REDIS_URL: 'redis://cache',
  PUBLIC_URL: 'https://billing.example.com/',
  TIEOUT_ADMIN_KEY: '4f1c9a7be20d3586f4a1c9e7b2d03568',
  TIEOUT_SECRET_KEY: '9be0d3586f4a1c74f1c9a2e7b2d03568',
};
const local = 'http://127.0.0.1:1';
const sandbox = {
  ...live,
  TIEOUT_MODE: 'sandbox',
  SANDBOX_STRIPE_URL: local,
  SANDBOX_XERO_URL: local,
  SANDBOX_MAIL_URL: local,
};

test('the least configuration is live, on loopback', () => {
  expect(readConfig(live)).toMatchObject({
    TIEOUT_MODE: 'live',
    HOST: '127.0.0.1',
    PUBLIC_URL: 'https://billing.example.com',
  });
  expect(readConfig(sandbox).TIEOUT_MODE).toBe('sandbox');
});

test.each([
  [{ ...live, DATABASE_URL: '' }, 'DATABASE_URL is required'],
  [{ ...live, PORT: 'eighty' }, 'PORT must be a port number'],
  [
    { ...live, TIEOUT_SECRET_KEY: 'change-me-change-me-change-me-change-me' },
    'TIEOUT_SECRET_KEY is a placeholder',
  ],
  [{ ...live, STRIPE_WEBHOOK_SECRET: 'whsec_sandbox_platform' }, "STRIPE_WEBHOOK_SECRET is the sandbox's"],
  [{ ...live, SANDBOX_XERO_URL: local }, 'SANDBOX_XERO_URL must not be set'],
  [{ ...sandbox, SANDBOX_STRIPE_URL: '' }, 'SANDBOX_STRIPE_URL is required'],
  [
    { ...sandbox, SANDBOX_XERO_URL: 'https://xero.example.com' },
    'SANDBOX_XERO_URL must point at a local simulator',
  ],
  [{ ...sandbox, STRIPE_SECRET_KEY: 'sk_live_1' }, 'STRIPE_SECRET_KEY must not be live'],
])('fault %# names its variable', (environment, message) => {
  expect(() => readConfig(environment)).toThrow(message);
});

test('a fault never shows the value', () => {
  const read = () => readConfig({ ...live, DATABASE_URL: 'mysql://tieout:hunter2@db' });
  expect(read).toThrow('DATABASE_URL must be a URL');
  expect(read).not.toThrow('hunter2');
});
