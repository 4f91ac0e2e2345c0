import { join } from 'node:path';
import { SANDBOX_CREDENTIALS } from '@tieout/sandbox/common/credentials';
import type { DataDir } from './data-dir.ts';
import { LOOPBACK } from './ports.ts';

/** Places the simulators: what they are told, what the services are told, and what the user is told. */
export async function planSandbox(dir: DataDir, ingressUrl: string, now: Date) {
  const stripe = await dir.port('stripe');
  const xero = await dir.port('xero');
  const mail = await dir.port('mail');
  const smtp = await dir.port('smtp');
  const url = (port: number) => `http://${LOOPBACK}:${port}`;
  return {
    info: {
      stripe: url(stripe),
      stripe_key: SANDBOX_CREDENTIALS.STRIPE_SECRET_KEY,
      xero: url(xero),
      mail: url(mail),
    },
    // These win over the environment, so that real credentials never reach a sandbox.
    serviceEnv: {
      ...SANDBOX_CREDENTIALS,
      SMTP_URL: `smtp://${LOOPBACK}:${smtp}`,
      SANDBOX_STRIPE_URL: url(stripe),
      SANDBOX_XERO_URL: url(xero),
      SANDBOX_MAIL_URL: url(mail),
    },
    simulatorEnv: {
      SANDBOX_HOST: LOOPBACK,
      SANDBOX_STRIPE_PORT: String(stripe),
      SANDBOX_XERO_PORT: String(xero),
      SANDBOX_MAIL_PORT: String(mail),
      SANDBOX_SMTP_PORT: String(smtp),
      SANDBOX_INGRESS_URL: ingressUrl,
      SANDBOX_NOW: now.toISOString(),
      SANDBOX_STATE_FILE: join(dir.path, 'sandbox-state.json'),
    },
  };
}
