import { QUEUES } from '@tieout/contracts';
import { resolveFindings } from '@tieout/runtime';
import { countDoneTasks, readDoneTasks } from '@tieout/runtime/worker/done-tasks';
import { anyOf, type Database, type Row } from '@tieout/schema';
import { sql, type UpdateObject } from 'kysely';
import type { Change, WorkList } from './work-list.ts';

async function update(
  { db, tx }: Change,
  ids: string[],
  from: Row<'jobs'>['status'][],
  values: UpdateObject<Database, 'jobs'>,
): Promise<string[]> {
  const jobs = db.updateTable('jobs').set(values).where(anyOf('id', ids)).where('status', 'in', from);
  const changed = (await jobs.returning('id').execute()).map((job) => job.id);
  if (tx) await resolveFindings(tx, 'work_parked', changed);
  return changed;
}

/** Runs parked or waiting jobs now. */
export const retryJobs = (change: Change, ids: string[]) =>
  update(change, ids, ['parked', 'pending'], { status: 'pending', error: null, run_at: change.now });

const DISCARDED = sql`error || '{"detail": "The work kept failing, and an operator discarded it"}'`;

export const discardJobs = (change: Change, ids: string[]) =>
  update(change, ids, ['parked'], { status: 'failed', error: DISCARDED.$castTo(), finished_at: change.now });

/** Of a job's row. Work that has ended shows why it was refused or discarded, or what an earlier try ran into. */
const COLUMNS = sql`id, organization_id, name, payload as input, last_stack as stack, trace_parent,
  attempts + (status in ('done', 'failed') and error ->> 'code' is distinct from 'parked')::int as attempts,
  case when status = 'done' then 'Done, after this error: ' || last_error
    when status = 'failed' and error ->> 'code' = 'parked' then 'Discarded, after this error: ' || last_error
    when status = 'failed' then 'Refused: ' || (error ->> 'detail')
    else last_error end as error,
  created_at, run_at as due_at, finished_at, status`;

/** Each worker's commands, tasks and webhooks. A refused command is completed: its refusal was its answer. */
export const JOB_LISTS: WorkList[] = QUEUES.map((queue) => ({
  name: queue,
  description: 'Completed: 35 days of commands and provider webhooks, and the latest 500 background tasks',
  noun: 'job',
  worker: queue,
  pausedAs: queue,
  rows: sql`select ${COLUMNS} from jobs where queue = ${queue}`,
  deleted: {
    count: (runtime) => countDoneTasks(runtime, queue),
    async read(runtime) {
      const tasks = `[${await readDoneTasks(runtime, queue)}]`;
      const rows = sql`select ${COLUMNS} from (
        select *, 'done' as status, null::jsonb as error, created_at as run_at from jsonb_to_recordset(${tasks}::jsonb)
          task (id text, organization_id text, name text, payload jsonb, attempts int, last_error text, last_stack text,
            trace_parent text, created_at timestamptz, finished_at timestamptz)) done`;
      return { rows };
    },
  },
  states: ({ now, active }) => ({
    active: sql`status = 'pending' and due_at <= ${now} and id = any(${active})`,
    waiting: sql`status = 'pending' and due_at <= ${now} and id <> all(${active})`,
    delayed: sql`status = 'pending' and due_at > ${now}`,
    failed: sql`status = 'parked'`,
    completed: sql`status in ('done', 'failed') and finished_at is not null`,
  }),
  retrying: sql`status = 'pending' and attempts > 0`,
  actions: {
    retry: { from: ['failed'], apply: retryJobs },
    hurry: { from: ['delayed'], apply: retryJobs },
    discard: { from: ['failed'], apply: discardJobs },
  },
}));
