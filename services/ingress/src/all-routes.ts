import modules from 'discover:./routes';
import type { Route } from './http/route.ts';

/** Makes `/v1/invoices/merge` sort ahead of `/v1/invoices/:id`. */
const order = ({ path }: Route) => path.replaceAll(':', '~');

export function allRoutes(mode: 'live' | 'sandbox'): Route[] {
  const routes = modules.flatMap((module) => (module.routes ?? []) as Route[]);
  const seen = new Set<string>();
  for (const { method, path } of routes) {
    const line = `${method} ${path.replaceAll(/:\w+/g, ':')}`;
    if (seen.has(line)) throw new Error(`${method} ${path} is declared twice`);
    seen.add(line);
  }
  return routes
    .filter(({ path }) => mode === 'sandbox' || !path.startsWith('/v1/sandbox/'))
    .sort((a, b) => (order(a) < order(b) ? -1 : Number(order(a) > order(b))));
}
