import { type Fault, Faults, type FaultTarget } from '../../common/faults.ts';

/** One-shot faults that only Stripe has, each held as the common kind that it resembles. */
const OWN_KINDS = { lock_timeout: 'rate_limit', stored_error: 'error' } as const;

export type StripeFault = Fault | { kind: keyof typeof OWN_KINDS; when: 'before' };

export class StripeFaults extends Faults {
  /** Requests a second, by account; the empty name stands for all. */
  readonly limits = new Map<string, number>();
  private readonly windows = new Map<string, { second: number; used: number }>();
  private readonly own = new Faults();

  override addOneShot(input: unknown): void {
    const { kind } = input as { kind?: string };
    if (kind === 'lock_timeout' || kind === 'stored_error')
      this.own.addOneShot({ ...(input as object), kind: OWN_KINDS[kind] });
    else super.addOneShot(input);
  }

  override clear(scope = ''): void {
    super.clear(scope);
    this.own.clear(scope);
    if (scope) this.limits.delete(scope);
    else this.limits.clear();
  }

  override pending() {
    return [...super.pending(), ...this.own.pending()];
  }

  next(target: FaultTarget & { scope: string }): StripeFault | undefined {
    if (this.overLimit(target.scope)) return { kind: 'rate_limit', when: 'before' };
    const own = this.own.draw(target);
    return own
      ? { kind: own.kind === 'error' ? 'stored_error' : 'lock_timeout', when: 'before' }
      : this.draw(target);
  }

  private overLimit(account: string): boolean {
    const limit = this.limits.get(account) ?? this.limits.get('');
    if (!limit) return false;
    const second = Math.floor(performance.now() / 1000);
    const window = this.windows.get(account);
    const used = window?.second === second ? window.used + 1 : 1;
    this.windows.set(account, { second, used });
    return used > limit;
  }
}
