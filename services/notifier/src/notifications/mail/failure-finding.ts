import { retryEmails } from '@tieout/contracts/notifications/emails';
import { fixBy, type NewFinding } from '@tieout/runtime';
import type { Row } from '@tieout/schema';

/** Unsent mail moves no money, so these are for review and never hold up a close. */
export function failureFinding(email: Row<'emails'>): NewFinding | undefined {
  const { id, reason, company_id } = email;
  const common = { severity: 'review', cause: email.error } as const;
  if (reason === 'no_mail_server') {
    return {
      ...common,
      kind: 'mail_not_configured',
      subject: email.organization_id,
      message: 'Mail to customers was not sent, because this installation has no mail server',
      remedy: 'Set SMTP_URL and MAIL_FROM, restart, and send the mail again',
      fix: fixBy('Send the mail again', retryEmails, { reason }),
    };
  }
  if (reason === 'refused' && company_id) {
    return {
      ...common,
      kind: 'mail_refused',
      subject: company_id,
      message: `The mail server refused "${email.subject}" to ${email.address}`,
      remedy: "Correct the company's email address, and send the mail again",
      concerns: { company_id, email_id: id },
      fix: fixBy('Send the mail again', retryEmails, { company_id, reason }),
    };
  }
  if (reason !== 'not_composed') return undefined;
  return {
    ...common,
    kind: 'mail_not_composed',
    subject: id,
    message: `The mail about ${email.object_id} could not be made`,
    remedy: 'Remove the cause, and send the mail again',
    concerns: { email_id: id },
    fix: fixBy('Send the mail again', retryEmails, { email_id: id }),
  };
}
