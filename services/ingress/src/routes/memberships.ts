import type { InputOf } from '@tieout/contracts';
import {
  cancelMembership,
  changeMembership,
  createMembership,
  getMembership,
  listMemberships,
  updateMembership,
} from '@tieout/contracts/memberships';
import type { Scope } from '@tieout/runtime';
import { membershipStatusOf, membershipViews, viewMembership } from '@tieout/views';
import { sql } from 'kysely';
import { likeLiteral, page } from '../http/page.ts';
import { command, read } from '../http/route.ts';
import { OPERATOR } from '../http/rules.ts';

/** From the version in force today, or the first if none is yet. */
function presentTerm({ today }: Scope, column: 'plan_id' | 'location_id') {
  return sql<string>`(select ${sql.ref(column)} from membership_terms terms
    where terms.organization_id = memberships.organization_id and terms.membership_id = memberships.id
      and effective_date <= greatest(${today}::date, memberships.start_date)
    order by effective_date desc limit 1)`;
}

function matching(scope: Scope, filter: InputOf<typeof listMemberships>) {
  let query = scope.db.selectFrom('memberships').selectAll();
  if (filter.company_id) query = query.where('company_id', '=', filter.company_id);
  if (filter.external_id) query = query.where('external_id', '=', filter.external_id);
  if (filter.plan_id) query = query.where(presentTerm(scope, 'plan_id'), '=', filter.plan_id);
  if (filter.location_id) query = query.where(presentTerm(scope, 'location_id'), '=', filter.location_id);
  if (filter.status) query = query.where(membershipStatusOf(scope), '=', filter.status);
  if (!filter.q) return query;
  const pattern = `%${likeLiteral(filter.q)}%`;
  const companies = scope.db.selectFrom('companies').select('id').where('name', 'ilike', pattern);
  return query.where((row) =>
    row.or([row('member_name', 'ilike', pattern), row('company_id', 'in', companies)]),
  );
}

export const routes = [
  command('POST /v1/memberships', createMembership, OPERATOR),
  read('GET /v1/memberships', listMemberships, OPERATOR, (scope, input) =>
    page(matching(scope, input), input, (rows) => membershipViews(scope, rows)),
  ),
  read('GET /v1/memberships/:id', getMembership, OPERATOR, (scope, { id }) => viewMembership(scope, id)),
  command('PATCH /v1/memberships/:id', updateMembership, OPERATOR),
  command('POST /v1/memberships/:id/change', changeMembership, OPERATOR),
  command('POST /v1/memberships/:id/cancel', cancelMembership, OPERATOR),
];
