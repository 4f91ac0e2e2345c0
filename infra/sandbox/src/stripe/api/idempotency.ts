import { Refusal } from '../core/errors.ts';
import { DAY, now, type StoredAnswer, type World } from '../core/state.ts';

export type Answer = Pick<StoredAnswer, 'status' | 'body'> & { headers?: Record<string, string> };

/** The same text for the same parameters, in whatever order they came. */
export function fingerprintOf(path: string, input: object): string {
  const sorted = (_key: string, value: unknown) =>
    value && typeof value === 'object'
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return `${path} ${JSON.stringify(input, sorted)}`;
}

export class IdempotencyKeys {
  private readonly inUse = new Set<string>();

  constructor(private readonly world: World) {}

  /** Replays the key's answer, or else does the work, which calls `store` if its answer is to be kept. */
  async once(
    account: string,
    key: string,
    fingerprint: string,
    work: (store: (answer: Answer) => Answer) => Promise<Answer>,
  ): Promise<Answer> {
    if (key.length > 255) throw new Refusal(400, 'Idempotency keys can be at most 255 characters long.');
    const name = `${account}/${key}`;
    const { answers } = this.world.state;
    if (this.inUse.has(name)) {
      throw new Refusal(
        409,
        `There is currently another in-progress request using this Idempotent Key: ${key}.`,
        { code: 'idempotency_key_in_use' },
      );
    }
    const stored = answers.get(name);
    if (stored && stored.fingerprint !== fingerprint) {
      const message = `Keys for idempotent requests can only be used with the same parameters they were first used with. Try using a key other than '${key}'.`;
      throw new Refusal(400, message, { type: 'idempotency_error' });
    }
    if (stored)
      return { ...stored, headers: { 'Idempotent-Replayed': 'true', 'Stripe-Should-Retry': 'false' } };
    this.inUse.add(name);
    try {
      return await work((answer) => {
        answers.set(name, {
          status: answer.status,
          body: answer.body,
          fingerprint,
          created: now(this.world),
        });
        return answer;
      });
    } finally {
      this.inUse.delete(name);
    }
  }
}

export function pruneAnswers(world: World): void {
  const oldest = now(world) - DAY;
  for (const [name, { created }] of world.state.answers) {
    if (created >= oldest) return;
    world.state.answers.delete(name);
  }
}
