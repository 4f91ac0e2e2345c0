import { z } from 'zod';
import { keepSaved, loadState } from './common/state-file.ts';
import { startMailSimulator } from './mail/index.ts';
import { startStripeSimulator } from './stripe/index.ts';
import { startXeroSimulator } from './xero/index.ts';

const port = z.coerce.number().int().min(0).max(65_535).default(0);
const envSchema = z.object({
  SANDBOX_HOST: z.string().default('127.0.0.1'),
  SANDBOX_STRIPE_PORT: port,
  SANDBOX_XERO_PORT: port,
  SANDBOX_MAIL_PORT: port,
  SANDBOX_SMTP_PORT: port,
  SANDBOX_INGRESS_URL: z.url({ protocol: /^http$/ }).optional(),
  SANDBOX_NOW: z.string().transform(Date.parse).pipe(z.number('must be an instant')).optional(),
  SANDBOX_STATE_FILE: z.string().optional(),
});

function fail(error: unknown): never {
  console.error(error instanceof z.ZodError ? z.prettifyError(error) : String(error));
  process.exit(1);
}

async function main(): Promise<void> {
  const env = envSchema.parse(Object.fromEntries(Object.entries(process.env).filter(([, value]) => value)));
  const saved = env.SANDBOX_STATE_FILE ? await loadState(env.SANDBOX_STATE_FILE) : {};
  const clockOffsetMs = env.SANDBOX_NOW === undefined ? undefined : env.SANDBOX_NOW - Date.now();
  const options = (name: string, port: number) => ({
    host: env.SANDBOX_HOST,
    port,
    clockOffsetMs,
    snapshot: saved[name],
    webhookUrl: env.SANDBOX_INGRESS_URL && `${env.SANDBOX_INGRESS_URL.replace(/\/$/, '')}/webhooks/${name}`,
  });
  const stripe = await startStripeSimulator(options('stripe', env.SANDBOX_STRIPE_PORT));
  const xero = await startXeroSimulator(options('xero', env.SANDBOX_XERO_PORT));
  const mail = await startMailSimulator({
    ...options('mail', env.SANDBOX_MAIL_PORT),
    smtpPort: env.SANDBOX_SMTP_PORT,
  });
  const saveFinally = env.SANDBOX_STATE_FILE
    ? keepSaved(env.SANDBOX_STATE_FILE, { stripe, xero, mail })
    : undefined;

  let stopping = false;
  const stop = () => {
    if (stopping) return;
    stopping = true;
    Promise.all([stripe.close(), xero.close(), mail.close()])
      .then(saveFinally)
      .then(() => process.exit(0), fail);
  };
  for (const event of ['SIGTERM', 'SIGINT', 'disconnect']) process.on(event, stop);

  const urls = { stripe: stripe.url, xero: xero.url, mail: mail.url, smtp: mail.smtpUrl };
  if (!process.send) console.log(JSON.stringify({ msg: 'The simulators are listening', ...urls }));
  else if (process.connected) process.send({ ready: true, urls });
  else stop();
}

main().catch(fail);
