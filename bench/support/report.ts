const MOST_WORKER_MEGABYTES = 300;

export type Target = { atLeast: number } | { atMost: number };

export interface Figure {
  work: string;
  ours: string;
  /** The floor, the peer or the smaller size. */
  beside?: string;
  ratio?: { value: number; unit: '%' | ' times' | ' MB'; target?: Target };
  notes?: string[];
}

export const figure = (value: number) => value.toLocaleString('en', { maximumSignificantDigits: 3 });
export const count = (value: number) => value.toLocaleString('en');
export const seconds = (value: number) => `${figure(value)} s`;
export const ms = (value: number) => `${figure(value)} ms`;
export const rate = (items: number, taken: number) => `${seconds(taken)}, ${figure(items / taken)}/s`;

function verdict({ value, unit, target }: NonNullable<Figure['ratio']>): string {
  const measured = `${figure(value)}${unit}`;
  if (!target) return measured;
  const [met, bound] =
    'atLeast' in target
      ? [value >= target.atLeast, `at least ${target.atLeast}`]
      : [value <= target.atMost, `at most ${target.atMost}`];
  return `${measured}: ${met ? 'meets' : 'MISSES'} ${bound}${unit}`;
}

/** Prints each figure as soon as it is known, so that an interrupted run still tells something. */
export function report({ work, ours, beside, ratio, notes = [] }: Figure): void {
  const lines = [`Tieout: ${ours}`, beside, ratio && verdict(ratio), ...notes].filter(Boolean);
  console.log(`\n${work}\n${lines.map((line) => `  ${line}`).join('\n')}`);
}

export function reportMemory({ name, megabytes }: { name: string; megabytes: number }, after: string): void {
  const ratio = { value: megabytes, unit: ' MB', target: { atMost: MOST_WORKER_MEGABYTES } } as const;
  report({ work: `Largest worker, ${after}`, ours: name, ratio });
}

/** Reports how much longer ten times the work took. */
export function reportGrowth(work: string, runs: readonly { size: number; seconds: number }[]): void {
  const [small, large] = runs;
  if (!small || !large) return;
  report({
    work,
    ours: `${count(large.size)} in ${seconds(large.seconds)}`,
    beside: `Smaller size: ${count(small.size)} in ${seconds(small.seconds)}`,
    ratio: { value: large.seconds / small.seconds, unit: ' times', target: { atMost: 12 } },
  });
}
