import { Link } from 'react-router';
import { words } from '../common/format.ts';
import { Badge, Card, Empty, type Tone } from '../common/ui/index.ts';
import type { Route } from './openapi.ts';

const TONES: Record<string, Tone> = { GET: 'info', POST: 'good', DELETE: 'bad' };

export const titleOf = (group: string) => words(group).replace(/\bapi\b/i, 'API');

export function Address({ route }: { route: Route }) {
  return (
    <span className="address">
      <Badge tone={TONES[route.method] ?? 'warning'}>{route.method}</Badge>
      <code>{route.path}</code>
    </span>
  );
}

export function RouteList({ routes }: { routes: Route[] }) {
  return (
    <Card>
      {routes.length === 0 && <Empty title="No route matches" />}
      <ul className="schema">
        {routes.map((route) => (
          <li key={route.operationId}>
            <Link className="route-link" to={`/${route.group}/${route.operationId}`}>
              {route.summary}
              <Address route={route} />
            </Link>
          </li>
        ))}
      </ul>
    </Card>
  );
}
