import modules from 'discover:./routes';
import type { Config } from '@tieout/runtime';
import type { Route } from './http/route.ts';

/** Makes `/v1/invoices/merge` sort ahead of `/v1/invoices/:id`. */
const order = ({ path }: Route) => path.replaceAll(':', '~');

/** Without a `config`, also those that only a sandbox or a paid host has. */
export function allRoutes(config?: Config): Route[] {
  const routes = modules.flatMap((module) => (module.routes ?? []) as Route[]);
  const seen = new Set<string>();
  for (const { method, path } of routes) {
    const line = `${method} ${path.replaceAll(/:\w+/g, ':')}`;
    if (seen.has(line)) throw new Error(`${method} ${path} is declared twice`);
    seen.add(line);
  }
  return routes
    .filter(({ path }) => config?.TIEOUT_MODE !== 'live' || !path.startsWith('/v1/sandbox/'))
    .filter(({ path }) => config?.PLATFORM_PRICE_IDS.length !== 0 || !path.startsWith('/v1/subscription'))
    .sort((a, b) => (order(a) < order(b) ? -1 : Number(order(a) > order(b))));
}
