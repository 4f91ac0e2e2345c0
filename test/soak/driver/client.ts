import { setTimeout as sleep } from 'node:timers/promises';
import type { Api, Json } from '../../support/api.ts';

const PAUSE_MS = 200;

export interface Answer {
  accepted: boolean;
  /** The result, or the problem. */
  body: Json;
}

/** An operation is one request that an actor means to make, however often it has to be sent or polled. */
export class Tally {
  accepted = 0;
  refused = 0;
  reads = 0;
  /** Done by a payer, a bank or a bookkeeper in Stripe or Xero. */
  outside = 0;
  /** Not operations. */
  resent = 0;
  reconnected = 0;
  /** Answers that no fault excuses. */
  readonly surprises: string[] = [];

  get operations(): number {
    return this.accepted + this.refused + this.reads + this.outside;
  }
}

/** Calls Tieout as a careful integration would: it resends under one Idempotency-Key until it has a final answer. */
export class Client {
  constructor(
    private readonly api: Api,
    private readonly tally: Tally,
    private readonly stopped: AbortSignal,
  ) {}

  async read(path: string): Promise<Json> {
    const { status, body } = await this.exchange('GET', path);
    this.tally.reads++;
    if (status !== 200) throw new Error(`GET ${path} answered ${status}: ${JSON.stringify(body)}`);
    return body;
  }

  async write(method: string, path: string, body: unknown, key: string, twice = false): Promise<Answer> {
    const send = () => this.finalAnswer(method, path, body, key);
    const [answer, echo = answer] = await Promise.all(twice ? [send(), send()] : [send()]);
    if (twice) this.tally.resent++;
    this.tally[answer.accepted ? 'accepted' : 'refused']++;
    if (answer.accepted !== echo.accepted || answer.body?.id !== echo.body?.id)
      this.tally.surprises.push(`${method} ${path} gave two different answers to the key ${key}`);
    return answer;
  }

  private async finalAnswer(method: string, path: string, body: unknown, key: string): Promise<Answer> {
    const reply = await this.exchange(method, path, body, { 'idempotency-key': key });
    if (reply.status !== 202) return { accepted: reply.status < 300, body: reply.body };
    for (let pause = PAUSE_MS; ; pause = Math.min(pause * 2, 2000)) {
      const { body: command } = await this.exchange('GET', String(reply.headers.get('location')));
      if (command.status === 'done') return { accepted: true, body: command.result };
      if (command.status !== 'pending') return { accepted: false, body: command.error ?? command };
      await sleep(pause, undefined, { signal: this.stopped });
    }
  }

  private async exchange(method: string, path: string, body?: unknown, headers?: Record<string, string>) {
    for (;;) {
      const reply = await this.api.request(method, path, body, headers).catch(() => undefined);
      if (reply?.status === 500)
        this.tally.surprises.push(`${method} ${path} answered 500: ${reply.body?.code}`);
      if (reply && reply.status !== 503 && reply.status !== 429) return reply;
      this.tally.resent++;
      await sleep(PAUSE_MS, undefined, { signal: this.stopped });
    }
  }
}
