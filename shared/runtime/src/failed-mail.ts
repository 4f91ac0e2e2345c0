import { sendEmails } from '@tieout/contracts/notifications/emails';
import type { Expression, SqlBool } from 'kysely';
import { distinct } from './collections.ts';
import { resolveFindings } from './findings.ts';
import type { Tx } from './transaction.ts';

export const MAIL_FINDINGS = ['mail_not_configured', 'mail_refused', 'mail_not_composed'];

/** Puts failed mails back in the queue, and gives their ids. If one fails again, its finding comes back. */
export async function retryFailedMail(tx: Tx, which: Expression<SqlBool>): Promise<string[]> {
  const retried = await tx.db
    .updateTable('emails')
    .set({ status: 'pending', reason: null, error: null, attempts: 0, next_attempt_at: tx.now })
    .where('status', '=', 'failed')
    .where(which)
    .returning(['id', 'company_id'])
    .execute();
  await resolveFindings(
    tx,
    MAIL_FINDINGS,
    distinct(retried.flatMap(({ id, company_id }) => [id, company_id])),
  );
  tx.enqueue(sendEmails, {});
  return retried.map(({ id }) => id);
}
