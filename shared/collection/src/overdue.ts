import type { Invoice } from '@tieout/books';
import { startOfDay } from '@tieout/money';
import type { Scope } from '@tieout/runtime';
import { sql } from 'kysely';
import { chargeDay, isDebit, WITH_HISTORY, willCollect } from './charge-day.ts';
import { beingCharged, chasedKinds } from './chased.ts';
import { isSmallRest } from './small-rests.ts';
import { billedByStripeToo } from './subscription-hold.ts';

/** Whether a bank debit is going to pay `invoice`. A customer who was reminded of it would pay twice. */
function willBeDebited(scope: Scope) {
  return sql<boolean>`exists (
    select from payment_methods method
    join companies company on (company.organization_id, company.id) = (method.organization_id, method.company_id)
    ${WITH_HISTORY}
    where (method.organization_id, method.company_id) = (invoice.organization_id, invoice.company_id)
      and method.is_default and ${isDebit} and ${willCollect} and ${chargeDay(scope)} is not null)`;
}

/** Whether `invoice` is overdue, and is something that its company can and should be asked to pay. */
export function isOverdue(scope: Scope) {
  return sql<boolean>`(invoice.status in ('open', 'failed') and invoice.due_date < ${scope.today}
    and invoice.kind = any(${chasedKinds(scope)}) and not ${isSmallRest} and not ${beingCharged}
    and not ${billedByStripeToo} and not ${willBeDebited(scope)})`;
}

const itsMails = sql`select from emails mail
  where (mail.organization_id, mail.object_id) = (invoice.organization_id, invoice.id) and mail.template = 'invoice'`;

/**
 * Whether the company has been given `invoice`. Sending sets `sent_at` at once, so one whose only mail then failed
 * or was discarded does not count. Opening and imported invoices were sent by the system that issued them.
 */
export const wasSent = sql<boolean>`(invoice.kind in ('opening', 'imported') or (invoice.sent_at is not null and (
  not exists (${itsMails} and mail.status in ('failed', 'skipped') and mail.created_at >= invoice.sent_at)
  or exists (${itsMails} and mail.status = 'sent'))))`;

/** Its first mail waits, in an outage or a pause. It needs no sending again, and no reminder may arrive with it. */
const isOnItsWay = sql<boolean>`(exists (${itsMails} and mail.status = 'pending' and mail.created_at >= invoice.sent_at)
  and not exists (${itsMails} and mail.status = 'sent'))`;

/**
 * Whether a reminder that goes out today would name `invoice`. An invoice that was first sent today is given a day.
 */
export function isRemindable(scope: Scope) {
  const midnight = startOfDay(scope.today, scope.organization.timezone);
  return sql<boolean>`(${isOverdue(scope)} and ${wasSent} and not ${isOnItsWay}
    and coalesce(invoice.sent_at < ${midnight}, true) and not exists (
      select from companies company
      where (company.organization_id, company.id) = (invoice.organization_id, invoice.company_id)
        and company.reminders_paused_until >= ${scope.today}))`;
}

/** Oldest first. */
export async function remindableInvoices(scope: Scope, companyIds: readonly string[]): Promise<Invoice[]> {
  const { rows } = await sql<Invoice>`select * from invoices invoice
    where organization_id = ${scope.organization.id} and company_id = any(${companyIds}) and ${isRemindable(scope)}
    order by due_date, id`.execute(scope.db);
  return rows;
}
