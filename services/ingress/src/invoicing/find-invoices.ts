import type { Invoice } from '@tieout/books';
import type { InvoiceFilters } from '@tieout/contracts/invoices';
import type { Scope } from '@tieout/runtime';
import { type SqlBool, sql } from 'kysely';
import { likeLiteral } from '../http/page.ts';
import { type DatedList, type ListOrder, narrowed, nextRows } from './dated-list.ts';

/** Written out, so that the planner sees that the partial index covers it. */
const IS_UNPAID = sql<SqlBool>`invoices.status in ('open', 'failed')`;
/** The shortest text that a trigram index can find in the middle of a word. */
const TRIGRAM = 3;

function filtered(scope: Scope, { status, overdue, xero_sync, ...filters }: InvoiceFilters) {
  const { from, to, company_id, location_id, billing_run_id } = filters;
  const columns = { from, to, company_id, location_id, billing_run_id };
  const isCustomer = scope.actor.company_id !== undefined;
  let query = narrowed(scope.db.selectFrom('invoices').selectAll('invoices'), 'issue_date', columns);
  if (isCustomer) query = query.where('status', '<>', 'draft');
  if (status) query = status === 'unpaid' ? query.where(IS_UNPAID) : query.where('status', '=', status);
  if (overdue !== undefined) {
    const isOverdue = sql<SqlBool>`(${IS_UNPAID} and due_date < ${scope.today})`;
    query = query.where(overdue ? isOverdue : sql<SqlBool>`not ${isOverdue}`);
  }
  if (xero_sync && !isCustomer) {
    query = query.where(
      'invoices.id',
      'in',
      scope.db
        .selectFrom('xero_documents')
        .select('document_id')
        .where('state', '=', xero_sync)
        .where('document_id', 'like', 'inv\\_%'),
    );
  }
  return query;
}

/** The ways in which `q` can match. Each has an index of its own, which one `or` of them all would lose. */
function searches(scope: Scope, q: string) {
  const pattern = `${q.length < TRIGRAM ? '' : '%'}${likeLiteral(q)}%`;
  const companies = scope.db.selectFrom('companies').select('id').where('name', 'ilike', pattern);
  const [, prefix, digits] = /^#?(.*?)(\d{1,15})$/.exec(q) ?? [];
  const ourNumber = sql<SqlBool>`series_number = ${Number(digits)} and number ilike ${`${likeLiteral(prefix ?? '')}%`}`;
  return [
    sql<SqlBool>`company_id in ${companies}`,
    sql<SqlBool>`reference ilike ${pattern}`,
    sql<SqlBool>`series_number is null and number ilike ${pattern}`,
    ...(digits ? [ourNumber] : []),
  ];
}

function orderFor({ from, to, overdue, status }: InvoiceFilters): ListOrder {
  const byDueDate = overdue || status === 'unpaid';
  return { table: 'invoices', date: from || to ? 'issue_date' : byDueDate ? 'due_date' : undefined };
}

export function findInvoices(scope: Scope, filters: InvoiceFilters): DatedList<Invoice> {
  const order = orderFor(filters);
  const query = filtered(scope, filters);
  return {
    order,
    rows(after, count) {
      if (!filters.q) return nextRows(query, order, after, count).execute();
      const ids = query.clearSelect().select('invoices.id');
      const found = searches(scope, filters.q).map((match) =>
        nextRows(ids.where(match), order, after, count),
      );
      const matching = scope.db
        .selectFrom('invoices')
        .selectAll()
        .where(sql<SqlBool>`id = any(array(${sql.join(found, sql` union `)}))`);
      return nextRows(matching, order, undefined, count).execute();
    },
  };
}
