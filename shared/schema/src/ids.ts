import { randomBytes, randomInt } from 'node:crypto';

const COUNTER_SPAN = 36 ** 9;
let lastMs = 0;
let counter = 0;
let head = '';

/** A prefixed id. Ids sort by when they were made, strictly so within one process. */
export function newId(prefix: string): string {
  const ms = Date.now();
  if (ms > lastMs) {
    lastMs = ms;
    head =
      ms.toString(36).padStart(9, '0') +
      randomInt(36 ** 4)
        .toString(36)
        .padStart(4, '0');
    counter = randomInt(COUNTER_SPAN / 2);
  }
  counter += 1;
  return `${prefix}_${head}${counter.toString(36).padStart(9, '0')}`;
}

const TOKEN_BYTES = 24;
let entropy = Buffer.alloc(0);

/** 192 unguessable bits, safe in a URL. Drawn in bulk, since a billing run needs one for each invoice. */
export function newToken(): string {
  if (entropy.length === 0) entropy = randomBytes(TOKEN_BYTES * 256);
  const token = entropy.toString('base64url', 0, TOKEN_BYTES);
  entropy = entropy.subarray(TOKEN_BYTES);
  return token;
}
