import type { Router } from 'express';
import type { z } from 'zod';
import { fields, parseParams, text } from '../api/params.ts';
import type { Kind, RowOf } from '../core/objects.ts';
import type { Scope, World } from '../core/state.ts';
import { locate, scopeOfAccount } from '../core/store.ts';

/** Adds control routes: each takes JSON or a form and answers with what its work returns. */
export class Controls {
  constructor(
    readonly router: Router,
    readonly world: World,
  ) {}

  post<P>(path: string, schema: z.ZodType<P>, run: (params: P, id: string) => unknown): void {
    this.router.post(path, (request, response) => {
      response.json(run(parseParams(schema, request.body), String(request.params.id)));
    });
  }

  /** For a body that names an `account`. */
  onAccount<S extends z.ZodRawShape>(
    path: string,
    schema: z.ZodObject<S, z.core.$strict>,
    run: (scope: Scope, params: z.output<typeof schema>) => unknown,
  ): void {
    const named = fields({ account: text }, {}).loose();
    this.post(path, named, ({ account, ...rest }) =>
      run(scopeOfAccount(this.world, account, 'account'), parseParams(schema, rest)),
    );
  }

  /** For a path that names an object. If the work returns nothing, the object is the answer. */
  onObject<K extends Kind, P>(
    path: string,
    kind: K,
    schema: z.ZodType<P>,
    run: (scope: Scope, row: RowOf<K>, params: P) => unknown,
  ): void {
    this.post(path, schema, (params, id) => {
      const [scope, row] = locate(this.world, kind, id);
      return run(scope, row, params) ?? row;
    });
  }
}
