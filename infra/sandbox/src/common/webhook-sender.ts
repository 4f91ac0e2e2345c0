import { Agent } from 'node:http';
import type { SimulatorClock } from './clock.ts';
import type { Faults } from './faults.ts';
import { type PostResult, post } from './post.ts';

export interface Webhook {
  body: string;
  /** The Stripe account or Xero tenant whose fault settings apply. */
  scope?: string | undefined;
}

export interface Delivery extends Webhook {
  failures: number;
  /** On the simulated clock. */
  dueAt: number;
}

export interface WebhookSenderOptions {
  /** Without one, nothing is sent. */
  url: string | undefined;
  clock: SimulatorClock;
  faults: Faults;
  /** The signature headers, made afresh for each attempt. */
  sign(webhook: Webhook): Record<string, string>;
  /** The provider's own schedule, which follows a few quick retries. */
  retryEveryMs: number;
  maxRetries: number;
  concurrency?: number;
  timeoutMs?: number;
  /** What `snapshot()` returned in an earlier life. */
  restored?: Delivery[] | undefined;
}

const QUICK_RETRIES_MS = [100, 500, 1500, 3000];
const SOON_MS = 3000;
const LATE_MS = 10 * 60_000;
const REORDER_WINDOW_MS = 300;
const POLL_MS = 50;

export class WebhookSender {
  readonly counts = { delivered: 0, failed: 0, dropped: 0 };
  private readonly agent = new Agent({ keepAlive: true, timeout: 4000 });
  private readonly ready = new Set<Delivery>();
  private readonly inFlight = new Set<Delivery>();
  private waiting: Delivery[];
  private readonly timer = setInterval(() => this.runDue(), POLL_MS).unref();

  constructor(private readonly options: WebhookSenderOptions) {
    this.waiting = [...(options.restored ?? [])];
  }

  send(webhook: Webhook): void {
    const { url, faults } = this.options;
    if (!url) return;
    const mode = faults.settings(webhook.scope).webhooks;
    if (mode === 'drop') this.counts.dropped++;
    else if (mode === 'late') this.schedule(webhook, LATE_MS);
    else if (mode === 'reorder') this.schedule(webhook, REORDER_WINDOW_MS * faults.random());
    else if (mode === 'hold') this.schedule(webhook, 0);
    else this.ready.add({ ...webhook, failures: 0, dueAt: 0 });
    if (mode === 'duplicate') this.ready.add({ ...webhook, failures: 0, dueAt: 0 });
    this.pump();
  }

  /** One attempt with the given headers, which no fault touches. */
  async probe(body: string, headers: Record<string, string>): Promise<PostResult> {
    const { url, timeoutMs = 20_000 } = this.options;
    if (!url) return { status: 0, setsCookie: false };
    return post(url, { body, headers, agent: this.agent, timeoutMs });
  }

  runDue(): void {
    const now = this.options.clock.now();
    const due = this.waiting.filter((delivery) => delivery.dueAt <= now && !this.isHeld(delivery));
    if (due.length === 0) return;
    for (const delivery of due.sort((a, b) => a.dueAt - b.dueAt)) this.ready.add(delivery);
    this.waiting = this.waiting.filter((delivery) => !this.ready.has(delivery));
    this.pump();
  }

  /** False while a webhook is in flight or soon due. Held and late ones do not count. */
  idle(): boolean {
    const soon = this.options.clock.now() + SOON_MS;
    const isSoonDue = (delivery: Delivery) => delivery.dueAt <= soon && !this.isHeld(delivery);
    return this.inFlight.size + this.ready.size === 0 && !this.waiting.some(isSoonDue);
  }

  snapshot(): Delivery[] {
    return [...this.inFlight, ...this.ready, ...this.waiting];
  }

  close(): void {
    clearInterval(this.timer);
    for (const delivery of this.ready) this.waiting.push(delivery);
    this.ready.clear();
    this.agent.destroy();
  }

  private isHeld(delivery: Delivery): boolean {
    return this.options.faults.settings(delivery.scope).webhooks === 'hold';
  }

  private schedule(webhook: Webhook, delayMs: number, failures = 0): void {
    this.waiting.push({ ...webhook, failures, dueAt: this.options.clock.now() + delayMs });
  }

  private pump(): void {
    for (const delivery of this.ready) {
      if (this.inFlight.size >= (this.options.concurrency ?? 8)) return;
      this.ready.delete(delivery);
      this.inFlight.add(delivery);
      void this.attempt(delivery);
    }
  }

  private async attempt(delivery: Delivery): Promise<void> {
    const { sign, retryEveryMs, maxRetries } = this.options;
    const { status } = await this.probe(delivery.body, sign(delivery));
    this.inFlight.delete(delivery);
    const accepted = status >= 200 && status < 300;
    this.counts[accepted ? 'delivered' : 'failed']++;
    if (!accepted && delivery.failures < QUICK_RETRIES_MS.length + maxRetries) {
      this.schedule(delivery, QUICK_RETRIES_MS[delivery.failures] ?? retryEveryMs, delivery.failures + 1);
    }
    this.pump();
  }
}
