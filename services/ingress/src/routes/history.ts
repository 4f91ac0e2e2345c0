import { getEvent, listAuditLog, listEvents } from '@tieout/contracts/history';
import { addDays } from '@tieout/money';
import { requireRow, type Scope } from '@tieout/runtime';
import { sql } from 'kysely';
import { likeLiteral, page } from '../http/page.ts';
import { read } from '../http/route.ts';
import { OPERATOR } from '../http/rules.ts';

function view<Stored extends { organization_id: string; created_at: Date }>(row: Stored) {
  const { organization_id: _owner, created_at, ...rest } = row;
  return { ...rest, created_at: created_at.toISOString() };
}

/** The filters that events and the audit log share. Dates are the organization's own. */
function matching(scope: Scope, { from, to, object_id }: { from?: string; to?: string; object_id?: string }) {
  const midnight = (date: string) => sql`${date}::timestamp at time zone ${scope.organization.timezone}`;
  const conditions = [
    sql`true`,
    ...(from ? [sql`created_at >= ${midnight(from)}`] : []),
    ...(to ? [sql`created_at < ${midnight(addDays(to, 1))}`] : []),
    ...(object_id ? [sql`object_id = ${object_id}`] : []),
  ];
  return sql<boolean>`${sql.join(conditions, sql` and `)}`;
}

export const routes = [
  read('GET /v1/events', listEvents, OPERATOR, (scope, input) => {
    const query = scope.db.selectFrom('events').selectAll().where(matching(scope, input));
    return page(input.type ? query.where('type', '=', input.type) : query, input, (rows) => rows.map(view));
  }),
  read('GET /v1/events/:id', getEvent, OPERATOR, async (scope, { id }) =>
    view(await requireRow(scope, 'events', id)),
  ),
  read('GET /v1/audit-log', listAuditLog, OPERATOR, (scope, input) => {
    const all = scope.db.selectFrom('audit_log').selectAll().where(matching(scope, input));
    const query = input.action ? all.where('action', 'like', `${likeLiteral(input.action)}%`) : all;
    return page(query, input, (rows) => rows.map(view));
  }),
];
