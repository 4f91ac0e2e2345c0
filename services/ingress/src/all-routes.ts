import modules from 'discover:./routes';
import type { Runtime } from '@tieout/runtime';
import { chargesOperators } from '@tieout/views';
import type { Route } from './http/route.ts';

/** Makes `/v1/invoices/merge` sort ahead of `/v1/invoices/:id`. */
const order = ({ path }: Route) => path.replaceAll(':', '~');

export function allRoutes(runtime: Runtime): Route[] {
  const routes = modules.flatMap((module) => (module.routes ?? []) as Route[]);
  const seen = new Set<string>();
  for (const { method, path } of routes) {
    const line = `${method} ${path.replaceAll(/:\w+/g, ':')}`;
    if (seen.has(line)) throw new Error(`${method} ${path} is declared twice`);
    seen.add(line);
  }
  return routes
    .filter(({ path }) => runtime.config.TIEOUT_MODE === 'sandbox' || !path.startsWith('/v1/sandbox/'))
    .filter(({ path }) => chargesOperators(runtime) || !path.startsWith('/v1/subscription'))
    .sort((a, b) => (order(a) < order(b) ? -1 : Number(order(a) > order(b))));
}
