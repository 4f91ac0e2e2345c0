import { createHash } from 'node:crypto';

/** Numbers in [0, 1) that depend on the seed alone, so that a fault run can be repeated. */
export function seededRandom(seed: number | string): () => number {
  let draws = 0;
  return () => createHash('sha256').update(`${seed}/${draws++}`).digest().readUInt32BE() / 2 ** 32;
}
