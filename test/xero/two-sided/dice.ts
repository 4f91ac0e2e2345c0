import { seededRandom } from '../../../infra/sandbox/src/common/random.ts';

export class Dice {
  private readonly random: () => number;

  constructor(seed: number) {
    this.random = seededRandom(`two-sided/${seed}`);
  }

  chance(share: number): boolean {
    return this.random() < share;
  }

  between(least: number, most: number): number {
    return least + Math.floor(this.random() * (most - least + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }

  /** All of it, a half, which the other side may choose too, or an odd part. */
  shareOf(amount: number): number {
    return this.pick([amount, amount, Math.ceil(amount / 2), this.between(1, amount)]);
  }
}
