/** What the simulators accept and sign with. These open nothing outside the sandbox. */
export const SANDBOX_CREDENTIALS = {
  STRIPE_SECRET_KEY: 'sk_test_sandbox_platform',
  STRIPE_CLIENT_ID: 'ca_sandbox',
  STRIPE_WEBHOOK_SECRET: 'whsec_sandbox_platform',
  STRIPE_WEBHOOK_SECRET_CONNECT: 'whsec_sandbox_connect',
  XERO_CLIENT_ID: 'sandbox-client',
  XERO_CLIENT_SECRET: 'sandbox-client-secret',
  XERO_WEBHOOK_KEY: 'sandbox-webhook-key',
} as const;
