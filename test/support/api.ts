import { ApiClient } from '../../infra/cli/src/api/client.ts';

export { withQuery } from '../../infra/cli/src/api/client.ts';
export { ApiError } from '../../infra/cli/src/api/problem.ts';

/** Whatever JSON came back: tests check shapes by asserting on them. */
export type Json = ReturnType<typeof JSON.parse>;

/**
 * `get`, `post`, `patch`, `put` and `delete` follow a 202 and give the body, or throw an `ApiError` with
 * `status`, `code` and `problem`. `request(method, path, body?, headers?)` gives `{ status, headers, body }`
 * and never throws on a status. `list` pages through everything.
 */
export class Api extends ApiClient<Json> {}

/** Gives the first truthy answer of `probe`, for what `settle()` cannot wait for, such as a restart. */
export async function eventually<T>(probe: () => T | Promise<T>, limitMs = 120_000): Promise<NonNullable<T>> {
  const deadline = performance.now() + limitMs;
  let cause: unknown;
  while (performance.now() < deadline) {
    try {
      const value = await probe();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  throw new Error(`Still not so after ${limitMs} ms: ${cause ?? probe}`, { cause });
}
