import { setTimeout as sleep } from 'node:timers/promises';
import type { Fleet } from '../../support/fleet.ts';
import { Random } from '../random.ts';
import { FAULT_KINDS, type FaultKind } from './kinds.ts';

/** Deals faults from shuffled rounds. The first holds each kind once, so a short run meets them all. */
export class Saboteur {
  readonly struck: Record<string, number> = {};
  total = 0;
  private readonly underWay = new Map<string, Promise<void>>();
  private readonly random: Random;
  private readonly kinds: FaultKind[];
  private round: FaultKind[];
  private dealt = 0;
  private failure: unknown;

  constructor(
    private readonly fleet: Fleet,
    private readonly seed: string,
    only = '',
  ) {
    this.kinds = FAULT_KINDS.filter(({ name }) => new RegExp(only).test(name));
    if (this.kinds.length === 0) throw new Error(`No fault's name matches "${only}"`);
    this.random = new Random(`${seed}/faults`);
    this.round = this.random.shuffled(this.kinds);
  }

  /** Spreads `count` faults evenly over `progress`, which runs from 0 to 1. */
  async strike(count: number, progress: () => number, stopped: AbortSignal): Promise<void> {
    while (this.total < count && !stopped.aborted && !this.failure) {
      const begun = this.total + this.underWay.size;
      if (begun >= count || begun > progress() * count || !this.deal()) await sleep(20);
    }
    await Promise.all(this.underWay.values());
    if (this.failure) throw this.failure;
  }

  async clear(): Promise<void> {
    const { stripe, xero, mailServer } = this.fleet;
    await Promise.all([stripe, xero, mailServer].map((simulator) => simulator.delete('/faults')));
  }

  private deal(): boolean {
    if (this.round.length === 0)
      this.round = this.random.shuffled(this.kinds.flatMap((kind) => Array(kind.weight).fill(kind)));
    const free = this.round.findIndex(({ target }) => !this.underWay.has(target));
    if (free < 0) return false;
    const [{ name, target, strike }] = this.round.splice(free, 1);
    const fault = strike(this.fleet, new Random(`${this.seed}/fault/${this.dealt++}`))
      .then((met) => {
        if (met === false) return;
        this.struck[name] = (this.struck[name] ?? 0) + 1;
        this.total++;
      })
      .catch((cause) => {
        this.failure = new Error(`The fleet did not recover from "${name}": ${cause.message}`, { cause });
      })
      .finally(() => this.underWay.delete(target));
    this.underWay.set(target, fault);
    return true;
  }
}
