import type { z } from 'zod';
import { badParam } from '../core/errors.ts';
import type { Kind, RowOf } from '../core/objects.ts';
import type { Scope } from '../core/state.ts';
import { find } from '../core/store.ts';
import { checkExpansion, expand } from './expand.ts';
import { listOf, nothing, options, parseParams, text } from './params.ts';

export interface Route {
  method: 'get' | 'post' | 'delete';
  path: string;
  /** Validates, and returns the work to do. `id` is the path's `:id`. */
  prepare(input: object): (scope: Scope, id: string) => unknown;
}

const expansions = options({ expand: listOf(text) });

/** `returns` is the kind of the answer, which decides what can be expanded. */
export function route<P>(
  method: Route['method'],
  path: string,
  returns: string,
  schema: z.ZodType<P>,
  run: (scope: Scope, params: P, id: string) => object,
): Route {
  return {
    method,
    path,
    prepare(input) {
      if ('payment_method_types' in input) {
        const message =
          'The `payment_method_types` parameter is no longer supported. Use `allowed_payment_method_types`.';
        throw badParam('payment_method_types', message, 'payment_method_types_no_longer_supported');
      }
      const { expand: asked, ...rest } = input as { expand?: unknown };
      const paths = parseParams(expansions, { expand: asked }).expand ?? [];
      for (const expansion of paths) checkExpansion(returns, expansion);
      const params = parseParams(schema, rest);
      return (scope, id) =>
        paths.reduce<unknown>(
          (answer, expansion) => expand(scope, answer, expansion.split('.')),
          run(scope, params, id),
        );
    },
  };
}

export function retrieve(path: string, kind: Kind): Route {
  return route('get', `${path}/:id`, kind, nothing, (scope, _params, id) => find(scope, kind, id));
}

/** A POST that acts on the object named in the path. */
export function action<K extends Kind, P>(
  path: string,
  kind: K,
  schema: z.ZodType<P>,
  run: (scope: Scope, row: RowOf<K>, params: P) => object,
): Route {
  return route('post', path, kind, schema, (scope, params, id) => run(scope, find(scope, kind, id), params));
}
