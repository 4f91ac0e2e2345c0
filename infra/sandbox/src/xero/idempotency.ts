import { createHash } from 'node:crypto';
import type { Reply } from './api/call.ts';
import type { Switches } from './switches.ts';

const KEY_LIFE_MS = 6 * 60_000;
const MAX_KEY_LENGTH = 128;

export type StoredKeys = Map<string, { fingerprint: string; expiresAt: number; reply?: Reply }>;

interface KeyedRequest {
  clientId: string;
  key: string;
  /** Everything that must be the same in a repeat. */
  content: string;
  now: number;
  whenInFlight: Switches['key_in_flight'];
}

const rejection = (status: number, Detail: string): Reply => ({
  status,
  body: { Title: 'Idempotency key error', Status: status, Detail },
});

/** Keys belong to the app, not the tenant, and a repeat gets the stored reply even when that is an error. */
export class Idempotency {
  private readonly running = new Map<string, Promise<Reply>>();

  constructor(readonly keys: StoredKeys = new Map()) {}

  async run(request: KeyedRequest, act: () => Promise<Reply>): Promise<Reply> {
    const { clientId, key, content, now, whenInFlight } = request;
    if (key.length > MAX_KEY_LENGTH)
      return rejection(400, `The key is longer than ${MAX_KEY_LENGTH} characters.`);
    this.forgetExpired(now);
    const id = `${clientId}/${key}`;
    const fingerprint = createHash('sha256').update(content).digest('base64');
    const entry = this.keys.get(id) ?? { fingerprint, expiresAt: now + KEY_LIFE_MS };
    if (entry.fingerprint !== fingerprint)
      return rejection(400, `The key ${key} was used with a different request.`);
    if (entry.reply) return entry.reply;
    const first = this.running.get(id);
    if (first && whenInFlight === 'wait') return first;
    if (first && whenInFlight === 'conflict')
      return rejection(409, `A request with the key ${key} is still running.`);
    this.keys.set(id, entry);
    const acting = act().finally(() => this.running.delete(id));
    this.running.set(id, acting);
    entry.reply = await acting;
    return entry.reply;
  }

  private forgetExpired(now: number): void {
    for (const [id, { expiresAt }] of this.keys) {
      if (expiresAt > now) return;
      this.keys.delete(id);
    }
  }
}
