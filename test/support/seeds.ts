/** The usual seeds of a random walk, or for a longer run those in `SEEDS=1-200`. */
export function seeds(usual: number[]): number[] {
  if (!process.env.SEEDS) return usual;
  const [first, last = first] = process.env.SEEDS.split('-').map(Number);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}
