import { createHmac } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SimulatorClock } from '../common/clock.ts';
import type { Faults } from '../common/faults.ts';
import { type Delivery, WebhookSender } from '../common/webhook-sender.ts';
import type { Endpoint } from './core/state.ts';

export interface WebhookRules {
  /** Patterns such as `charge.*`. Events of other types are lost. */
  types?: string[];
  skip_types?: string[];
  /** `platform`, `connect` or endpoint ids. */
  endpoints?: string[];
  hold?: boolean;
  /** The reply to a write waits until its webhooks have been answered. */
  early?: boolean;
  livemode?: boolean;
}

interface Outgoing {
  endpoint: Endpoint;
  event: { id: string; type: string };
  account: string;
}

export interface WebhooksSnapshot {
  held: Outgoing[];
  pending: { endpoint: Endpoint; deliveries: Delivery[] }[];
}

const DEFAULT_CONCURRENCY = 8;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const DRAIN_LIMIT_MS = 10_000;

export function matchesType(pattern: string, type: string): boolean {
  return pattern.endsWith('*') ? type.startsWith(pattern.slice(0, -1)) : type === pattern;
}

/** Receivers check `t` against their real clock, so it is not the simulated time. */
function signature(secret: string, body: string): string {
  const time = Math.floor(Date.now() / 1000);
  return `t=${time},v1=${createHmac('sha256', secret).update(`${time}.${body}`).digest('hex')}`;
}

/** Delivers events, with one sender for each endpoint. */
export class Webhooks {
  /** By account; the empty name stands for all. */
  readonly rules = new Map<string, WebhookRules>();
  concurrency = DEFAULT_CONCURRENCY;
  private held: Outgoing[];
  private readonly senders = new Map<string, { endpoint: Endpoint; sender: WebhookSender }>();

  constructor(
    private readonly clock: SimulatorClock,
    private readonly faults: Faults,
    private readonly webhookUrl: string | undefined,
    restored?: WebhooksSnapshot,
  ) {
    this.held = restored?.held ?? [];
    for (const { endpoint, deliveries } of restored?.pending ?? []) this.senderFor(endpoint, deliveries);
  }

  rulesFor(account: string): WebhookRules {
    return { ...this.rules.get(''), ...this.rules.get(account) };
  }

  deliver(endpoint: Endpoint, event: Outgoing['event'], account: string): void {
    const { types, skip_types, endpoints, hold, livemode } = this.rulesFor(account);
    const matches = (pattern: string) => matchesType(pattern, event.type);
    if (
      types?.some(matches) === false ||
      skip_types?.some(matches) ||
      endpoints?.includes(endpoint.id) === false
    )
      return;
    const outgoing = { endpoint, event: livemode ? { ...event, livemode } : event, account };
    if (hold) this.held.push(outgoing);
    else this.send(outgoing);
  }

  /** Sends what was held, and returns how many that was. */
  release(order: 'sent' | 'reverse' | 'shuffle', account?: string): number {
    const chosen = (outgoing: Outgoing) => !account || outgoing.account === account;
    const ranked = this.held.filter(chosen).map((outgoing, index) => ({
      outgoing,
      rank: order === 'shuffle' ? this.faults.random() : order === 'sent' ? index : -index,
    }));
    this.held = this.held.filter((outgoing) => !chosen(outgoing));
    for (const { outgoing } of ranked.sort((a, b) => a.rank - b.rank)) this.send(outgoing);
    return ranked.length;
  }

  get counts() {
    const total = (name: keyof WebhookSender['counts']) =>
      this.all().reduce((sum, { counts }) => sum + counts[name], 0);
    return {
      delivered: total('delivered'),
      failed: total('failed'),
      dropped: total('dropped'),
      held: this.held.length,
    };
  }

  idle(): boolean {
    return this.all().every((sender) => sender.idle());
  }

  /** Waits, as Stripe's redirect does, until the account's webhooks have had a first answer, or for 10 s. */
  async drained(account: string): Promise<void> {
    const deadline = performance.now() + DRAIN_LIMIT_MS;
    const unanswered = ({ scope, failures, dueAt }: Delivery) =>
      scope === account && failures === 0 && dueAt === 0;
    while (performance.now() < deadline && this.all().some((sender) => sender.snapshot().some(unanswered)))
      await sleep(20);
  }

  runDue(): void {
    for (const sender of this.all()) sender.runDue();
  }

  snapshot(): WebhooksSnapshot {
    const pending = [...this.senders.values()].map(({ endpoint, sender }) => ({
      endpoint,
      deliveries: sender.snapshot(),
    }));
    return { held: this.held, pending: pending.filter(({ deliveries }) => deliveries.length > 0) };
  }

  close(): void {
    for (const sender of this.all()) sender.close();
  }

  private all(): WebhookSender[] {
    return [...this.senders.values()].map(({ sender }) => sender);
  }

  private send({ endpoint, event, account }: Outgoing): void {
    // Stripe indents its payloads, which catches a receiver that signs the parsed body.
    this.senderFor(endpoint).send({ body: JSON.stringify(event, null, 2), scope: account });
  }

  /** The sandbox calls no host but this machine and the receiver it was started with. */
  private reachable({ id, url }: Endpoint): string | undefined {
    if (id === 'platform' || id === 'connect') return this.webhookUrl;
    const { protocol, hostname } = new URL(url);
    const known =
      LOOPBACK.test(hostname) || (this.webhookUrl && hostname === new URL(this.webhookUrl).hostname);
    return known && protocol === 'http:' ? url : undefined;
  }

  private senderFor(endpoint: Endpoint, restored?: Delivery[]): WebhookSender {
    const existing = this.senders.get(endpoint.id);
    if (existing) return existing.sender;
    const concurrency = () => this.concurrency;
    const sender = new WebhookSender({
      url: this.reachable(endpoint),
      clock: this.clock,
      faults: this.faults,
      sign: ({ body }) => ({ 'stripe-signature': signature(endpoint.secret, body) }),
      retryEveryMs: 3_600_000,
      maxRetries: 72,
      get concurrency() {
        return concurrency();
      },
      restored,
    });
    this.senders.set(endpoint.id, { endpoint, sender });
    return sender;
  }
}
