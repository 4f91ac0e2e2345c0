import { conflict } from '@tieout/contracts';
import { retryEmails } from '@tieout/contracts/notifications/emails';
import { handleChange, requireRow, resolveFindings } from '@tieout/runtime';
import { MAIL_FINDINGS, retryFailedMail } from '@tieout/runtime/failed-mail';
import type { Database } from '@tieout/schema';
import { expressionBuilder } from 'kysely';

export const handler = handleChange(retryEmails, async (tx, { email_id, company_id, reason }) => {
  if (email_id) {
    const { status } = await requireRow(tx, 'emails', email_id, 'email_id');
    if (status !== 'failed') throw conflict('invalid_status', `Mail ${email_id} is ${status}, not failed`);
  }
  if (company_id) await requireRow(tx, 'companies', company_id, 'company_id');
  // A filter that was not given is left out.
  const which = expressionBuilder<Database, 'emails'>().and({ id: email_id, company_id, reason });
  const { length: retried } = await retryFailedMail(tx, which);
  if (!email_id && !company_id && retried > 0) await resolveFindings(tx, MAIL_FINDINGS, [tx.organization.id]);
  return { retried };
});
