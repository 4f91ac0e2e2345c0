import { sendEmails } from '@tieout/contracts/notifications/emails';
import { deliverWebhooks } from '@tieout/contracts/notifications/webhook-endpoints';
import { retryXeroDocument, workOnXero } from '@tieout/contracts/xero/xero';
import { distinct, must } from '@tieout/runtime';
import { retryFailedMail } from '@tieout/runtime/failed-mail';
import { anyOf, type Database } from '@tieout/schema';
import { sql, type Updateable } from 'kysely';
import type { Change, WorkList } from './work-list.ts';

/** What is on its way out has rows of its own. One job sends many of them, so the jobs alone would hide a backlog. */

const NOT_A_JOB = sql`null as stack, null as trace_parent, null::timestamptz as finished_at`;

const byDueTime: WorkList['states'] = ({ now }) => ({
  waiting: sql`status = 'pending' and due_at <= ${now}`,
  delayed: sql`status = 'pending' and due_at > ${now}`,
  failed: sql`status = 'failed'`,
});

async function updateMails({ db, tx }: Change, ids: string[], values: Updateable<Database['emails']>) {
  const mails = db.updateTable('emails').set(values).where(anyOf('id', ids));
  const changed = await mails.where('status', 'in', ['pending', 'failed']).returning('id').execute();
  must(tx).enqueue(sendEmails, {});
  return changed.map((mail) => mail.id);
}

const mail: WorkList = {
  name: 'mail',
  description: 'Mail to customers that has not left',
  noun: 'email',
  worker: sendEmails.queue,
  pausedAs: sendEmails.name,
  rows: sql`select id, organization_id, template as name, jsonb_build_object('object_id', object_id) as input,
    attempts, error, created_at, next_attempt_at as due_at, status, ${NOT_A_JOB} from emails`,
  states: byDueTime,
  retrying: sql`status = 'pending' and attempts > 0`,
  actions: {
    retry: { from: ['failed'], apply: ({ tx }, ids) => retryFailedMail(must(tx), anyOf('id', ids)) },
    hurry: {
      from: ['delayed'],
      apply: (change, ids) => updateMails(change, ids, { next_attempt_at: change.now }),
    },
    discard: {
      from: ['delayed', 'failed'],
      apply: (change, ids) =>
        updateMails(change, ids, { status: 'skipped', reason: null, error: 'Discarded by an operator' }),
    },
  },
};

async function updateDeliveries(
  { db, tx }: Change,
  ids: string[],
  values: Updateable<Database['webhook_deliveries']>,
) {
  const deliveries = db.updateTable('webhook_deliveries').set(values).where(anyOf('id', ids));
  const changed = await deliveries
    .where('status', '<>', 'delivered')
    .returning(['id', 'endpoint_id'])
    .execute();
  for (const endpoint_id of distinct(changed.map((delivery) => delivery.endpoint_id)))
    must(tx).enqueue(deliverWebhooks, { endpoint_id });
  return changed.map((delivery) => delivery.id);
}

const webhookDeliveries: WorkList = {
  name: 'webhook-deliveries',
  description: 'Events that an endpoint has not taken. Those of an endpoint that is turned off are left out',
  noun: 'webhook_delivery',
  worker: deliverWebhooks.queue,
  pausedAs: deliverWebhooks.name,
  rows: sql`select delivery.id, delivery.organization_id, event_type as name,
    jsonb_build_object('endpoint_id', endpoint_id, 'event_id', event_id) as input, failures as attempts,
    delivery.attempts -> -1 ->> 'error' as error, delivery.created_at, next_attempt_at as due_at, status, ${NOT_A_JOB}
    from webhook_deliveries delivery join webhook_endpoints endpoint
      on (endpoint.organization_id, endpoint.id) = (delivery.organization_id, endpoint_id) and endpoint.enabled`,
  states: byDueTime,
  retrying: sql`status = 'pending' and attempts > 0`,
  actions: {
    retry: {
      from: ['failed'],
      apply: (change, ids) =>
        updateDeliveries(change, ids, { status: 'pending', failures: 0, next_attempt_at: change.now }),
    },
    hurry: {
      from: ['delayed'],
      apply: (change, ids) => updateDeliveries(change, ids, { next_attempt_at: change.now }),
    },
    discard: {
      from: ['delayed'],
      apply: (change, ids) => updateDeliveries(change, ids, { status: 'failed' }),
    },
  },
};

async function sendToXeroAgain({ tx }: Change, ids: string[]): Promise<string[]> {
  for (const id of ids) must(tx).enqueue(retryXeroDocument, { id }, { actor: tx?.actor });
  return ids;
}

const numberIn = (table: 'invoices' | 'credit_notes') => sql`(select number from ${sql.table(table)} numbered
  where (numbered.organization_id, numbered.id) = (xero_documents.organization_id, xero_documents.document_id))`;

/** None can be discarded, since Xero would then differ from the books. */
const xeroDocuments: WorkList = {
  name: 'xero-documents',
  description:
    'Changes that Xero does not have. One that Xero refused is failed, and is also tried again by itself',
  noun: 'xero_document',
  worker: workOnXero.queue,
  pausedAs: workOnXero.name,
  rows: sql`select document_id as id, organization_id, 'xero document' as name,
    jsonb_strip_nulls(jsonb_build_object('number', coalesce(${numberIn('invoices')}, ${numberIn('credit_notes')}))) as input,
    case when state = 'refused' then refusals else coalesce((progress ->> 'failures')::int, 0) end as attempts,
    coalesce(message, progress -> 'wait' ->> 'message') as error, coalesce(changed_at, retry_at, now()) as created_at,
    case when state = 'refused' then retry_at when status = 'connected'
      then coalesce(to_timestamp((progress -> 'wait' ->> 'until')::float8 / 1000), changed_at, 'epoch') end as due_at,
    state as status, ${NOT_A_JOB}
    from xero_documents join xero_connections using (organization_id) where status in ('connected', 'paused')`,
  states: ({ now }) => ({
    waiting: sql`status = 'pending' and due_at <= ${now}`,
    delayed: sql`status = 'pending' and (due_at is null or due_at > ${now})`,
    failed: sql`status = 'refused'`,
  }),
  retrying: sql`status = 'refused' or (status = 'pending' and error is not null)`,
  actions: {
    retry: { from: ['failed'], apply: sendToXeroAgain },
    hurry: {
      from: ['delayed'],
      async apply({ tx }, ids) {
        must(tx).enqueue(workOnXero, { reason: 'asked' });
        return ids;
      },
    },
  },
};

export const OUTBOUND_LISTS = [mail, webhookDeliveries, xeroDocuments];
