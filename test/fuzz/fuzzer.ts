import { Api, type Json } from '../support/api.ts';
import type { Fleet, Organization } from '../support/fleet.ts';
import type { Dice } from './dice.ts';
import { fileFor } from './files.ts';
import type { Known } from './known.ts';
import { ODD_BODIES, ODD_HEADERS, ODD_TEXT } from './odd-values.ts';
import { Values } from './values.ts';

export interface Operation {
  method: string;
  path: string;
  parameters: Json[];
  requestBody?: Json;
}

export function operationsIn(openApi: Json): Operation[] {
  return Object.entries<Json>(openApi.paths).flatMap(([path, methods]) =>
    Object.entries<Json>(methods).map(([method, rest]) => ({ ...rest, path, method: method.toUpperCase() })),
  );
}

const ODD_SHARES = [0.4, 0.25, 0.15, 0.1, 0.05];
const HANG_MS = 100_000;
const asText = (value: Json) => (typeof value === 'string' ? value : JSON.stringify(value)).toWellFormed();

/** Sends made-up requests as one organization, and notes each answer that is not a result or a refusal. */
export class Fuzzer {
  readonly faults: string[] = [];
  /** The routes that have accepted a request, and so were tried beyond their validation. */
  readonly served = new Set<string>();
  private readonly values: Values;

  constructor(
    private readonly world: { fleet: Fleet; org: Organization; openApi: Json; receiverUrl: string },
    /** A company's token and a signed-in person, which a request of the run may well revoke. */
    private readonly callers: { customer: Api; person: Api },
    private readonly dice: Dice,
    private readonly known: Known,
  ) {
    this.values = new Values(world.openApi, dice, known, world.receiverUrl);
  }

  /** Gets tamer after each refusal, so that requests which are odd in just one way reach the workers. */
  async press(operation: Operation): Promise<void> {
    for (const oddShare of ODD_SHARES) if (await this.try(operation, oddShare)) return;
  }

  /** Whether the request was accepted. */
  async try(operation: Operation, oddShare: number): Promise<boolean> {
    const { method, path } = operation;
    this.values.oddShare = oddShare;
    const address = this.addressOf(operation);
    const body = this.bodyOf(operation, oddShare);
    const headers = { prefer: 'wait=60', ...this.oddHeaders(oddShare) };
    let timer: NodeJS.Timeout;
    const reply: Json = await Promise.race([
      this.callerFor(path).request(method, address, body, headers),
      new Promise((_, reject) => {
        timer = setTimeout(() => reject(new Error('no answer')), HANG_MS);
      }),
    ])
      .catch((error) => ({ status: 599, body: String(error) }))
      .finally(() => clearTimeout(timer));
    const isUnfinished =
      reply.status === 202 && reply.headers.has('location') && headers.prefer === 'wait=60';
    if (reply.status >= 500 || isUnfinished) {
      const sent = JSON.stringify([headers, Buffer.isBuffer(body) ? body.toString() : body], shortened);
      const answer = JSON.stringify(reply.body)?.slice(0, 300);
      this.faults.push(
        `${method} ${address.slice(0, 300)} ${sent.slice(0, 1200)} gave ${reply.status} ${answer}`,
      );
    } else if (reply.status < 400) {
      this.served.add(`${method} ${path}`);
      this.known.learn(path, reply.body);
      await this.actAsPayer(reply.body);
    }
    return reply.status < 400;
  }

  /** Paying some of the Checkouts takes odd invoices on to Stripe's webhooks, receipts and Xero. */
  private async actAsPayer(answer: Json): Promise<void> {
    if (answer?.checkout_session_id && this.dice.chance(0.5))
      await this.world.fleet.stripe.request('POST', `/checkout/${answer.checkout_session_id}/complete`, {});
  }

  private callerFor(path: string): Api {
    const { fleet, org } = this.world;
    const { customer, person } = this.callers;
    if (/^\/v1\/(me|sign-out)\b/.test(path)) return person;
    if (this.dice.chance(path.startsWith('/api/v2/') ? 0.7 : 0.05)) return customer;
    return new Api(fleet.url, fleet.adminKey, { 'tieout-organization': org.id });
  }

  private addressOf({ path, parameters }: Operation): string {
    const query = new URLSearchParams();
    let address = path;
    for (const { name, schema, required, in: place } of parameters) {
      if (place === 'path') {
        const kind = name.endsWith('_id') ? name : path.split(`/{${name}}`)[0];
        address = address.replace(`{${name}}`, () =>
          encodeURIComponent(asText(this.values.of(schema, kind))),
        );
      } else if (required || this.dice.chance(1.5 / (parameters.length + 3))) {
        query.append(name, asText(this.values.of(schema, name)));
        if (this.dice.chance(this.values.oddShare / 10)) query.append(name, 'again');
      }
    }
    return query.size > 0 ? `${address}?${query}` : address;
  }

  private bodyOf({ path, requestBody }: Operation, oddShare: number): Json {
    if (!requestBody) return undefined;
    const schema = requestBody.content['application/json']?.schema;
    if (this.dice.chance(oddShare / 10)) return this.dice.pick([...ODD_BODIES, ...ODD_TEXT]);
    if (!schema) return fileFor(path, this.dice, oddShare);
    return schema.properties
      ? this.values.object(schema.properties, schema.required)
      : this.values.of(schema, '');
  }

  private oddHeaders(oddShare: number): Record<string, string> {
    if (!this.dice.chance(oddShare / 3)) return {};
    const [name, values] = this.dice.pick(Object.entries(ODD_HEADERS));
    return { [name]: this.dice.pick(values) };
  }
}

function shortened(_key: string, value: Json): Json {
  const isLong = value?.length > (Array.isArray(value) ? 3 : 400);
  return isLong && value.slice ? [value.slice(0, 2), `of length ${value.length}`] : value;
}
