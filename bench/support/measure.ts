export interface Timed<Result> {
  seconds: number;
  result: Result;
}

export async function timed<Result>(work: () => Promise<Result>): Promise<Timed<Result>> {
  const started = performance.now();
  const result = await work();
  return { seconds: (performance.now() - started) / 1000, result };
}

/** How many milliseconds each call took, one after another, for as long as `more` says. */
export async function latencies(
  call: () => Promise<unknown>,
  more: (made: number) => boolean,
): Promise<number[]> {
  const samples: number[] = [];
  while (more(samples.length)) samples.push((await timed(call)).seconds * 1000);
  return samples;
}

/** By nearest rank. */
export function percentile(samples: readonly number[], percent: number): number {
  const value = samples.toSorted((a, b) => a - b)[Math.ceil((samples.length * percent) / 100) - 1];
  if (value === undefined) throw new Error('Nothing was measured.');
  return value;
}

export const median = (samples: readonly number[]) => percentile(samples, 50);

/** Work of a few seconds is at the mercy of the machine's moods, so it is repeated. */
export async function inRounds<Round>(
  size: number,
  times: number,
  measure: () => Promise<Round>,
): Promise<Round[]> {
  const rounds: Round[] = [];
  while (rounds.length < (size <= 20_000 ? times : 1)) rounds.push(await measure());
  return rounds;
}

export function medianBy<Round>(rounds: readonly Round[], figureOf: (round: Round) => number): Round {
  const middle = median(rounds.map(figureOf));
  const found = rounds.find((round) => figureOf(round) === middle);
  if (found === undefined) throw new Error('A figure is not a number.');
  return found;
}
