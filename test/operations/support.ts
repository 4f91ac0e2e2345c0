import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Api, Json } from '../support/api.ts';
import { runCli } from '../support/cli.ts';
import type { Fleet, Organization } from '../support/fleet.ts';

export const ASYNC = { prefer: 'respond-async' };

export const invoiceFor = (company: Json, amount: number) => ({
  company_id: company.id,
  lines: [{ description: 'Desk', quantity: 1, unit_amount_minor: amount }],
});

/** Pays on Stripe's page. Only a webhook tells Tieout. */
export async function payByCheckout(fleet: Fleet, org: Api, invoice: Json): Promise<void> {
  const { checkout_session_id } = await org.post(`/v1/invoices/${invoice.id}/pay`);
  await fleet.stripe.post(`/checkout/${checkout_session_id}/complete`);
}

/** Runs `tieout` as a client of the fleet: with the organization's key, or else with the admin key. */
export async function asClient(fleet: Fleet, args: string[], org?: Organization) {
  const key = org ? { TIEOUT_API_KEY: org.key } : { TIEOUT_ADMIN_KEY: fleet.adminKey };
  const run = await runCli(args, { TIEOUT_URL: fleet.url, ...key });
  return { ...run, json: args.includes('--json') ? JSON.parse(run.stdout) : undefined };
}

/** Takes spans over OTLP, as a trace viewer does. */
export async function startCollector() {
  const spans: Json[] = [];
  const server = createServer(async (request, response) => {
    for (const { resource, scopeSpans } of JSON.parse(await text(request)).resourceSpans) {
      const service = resource.attributes.find(({ key }) => key === 'service.name').value.stringValue;
      spans.push(...scopeSpans.flatMap((scope) => scope.spans.map((span) => ({ ...span, service }))));
    }
    response.end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, spans, close };
}

export async function whileStopped<T>(fleet: Fleet, services: string[], work: () => Promise<T>): Promise<T> {
  const signal = (name: NodeJS.Signals) => services.map((service) => process.kill(fleet.pids[service], name));
  signal('SIGSTOP');
  return work().finally(() => signal('SIGCONT'));
}
