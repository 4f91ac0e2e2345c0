import { setTimeout as sleep } from 'node:timers/promises';
import { QUEUES } from '@tieout/contracts';
import { AFTER_THE_HOLD, type Runtime } from '@tieout/runtime';
import { checkStores } from '@tieout/runtime/telemetry/health';
import { type RawBuilder, sql } from 'kysely';
import { Gauge } from 'prom-client';
import { WORK_LISTS } from './dashboard/all-lists.ts';
import { inState, isPaused, momentOf, statesOf } from './dashboard/work-list.ts';

type Sample = { value: number } & Record<string, string | number>;

interface Measure {
  name: string;
  help: string;
  labelNames: string[];
  query(now: Date, runtime: Runtime): RawBuilder<unknown> | Promise<RawBuilder<unknown>>;
}

/** Within Prometheus's default of 10 s for a scrape. */
const PATIENCE_MS = 5000;

const secondsSince = (now: Date, column: string) =>
  sql`coalesce(extract(epoch from ${now}::timestamptz - min(${sql.ref(column)})), 0)::float8`;

/** Every queue has a sample, so that an empty one reads 0. */
const perQueue = (value: RawBuilder<unknown>, condition: RawBuilder<unknown>) => sql`
  select queues.queue, (select ${value} from jobs where queue = queues.queue and ${condition}) as value
  from unnest(${[...QUEUES]}::text[]) queues (queue)`;

/** The jobs that a worker could start now. A command that is queued behind a delayed job in its lane is not one. */
const ready = (
  now: Date,
) => sql`status = 'pending' and run_at <= ${now} and not (kind = 'command' and exists (
  select from jobs ahead where ahead.lane = jobs.lane and ahead.position < jobs.position
    and ahead.status = 'pending' and ahead.run_at > ${now}))`;

const perXeroConnection = (value: RawBuilder<unknown>) => sql`
  select organization_id as organization, ${value} as value from xero_connections x
  where status in ('connected', 'paused')`;
const xeroPending = sql`from xero_documents where organization_id = x.organization_id and state = 'pending'`;

const together = (selects: RawBuilder<unknown>[]) => sql.join(selects, sql` union all `);

/** The dashboard's own counts, apart from what is completed. */
async function workByState(runtime: Runtime) {
  const counts = WORK_LISTS.map(async (list) => {
    const moment = await momentOf(runtime, list);
    return statesOf(list)
      .filter((state) => state !== 'completed')
      .map(
        (state) => sql`select ${list.name}::text as queue, ${state}::text as state, count(*) as value
        from ${inState(list, moment, state)}`,
      );
  });
  return together((await Promise.all(counts)).flat());
}

const MEASURES: Measure[] = [
  {
    name: 'tieout_work',
    help: 'Jobs, mail, webhook deliveries and Xero documents that are waiting, active, delayed or failed',
    labelNames: ['queue', 'state'],
    query: (_now, runtime) => workByState(runtime),
  },
  {
    name: 'tieout_queue_paused',
    help: '1 while an operator has paused the queue, or the worker that serves it',
    labelNames: ['queue'],
    query: () =>
      together(
        WORK_LISTS.map((list) => sql`select ${list.name}::text as queue, (${isPaused(list)})::int as value`),
      ),
  },
  {
    name: 'tieout_queue_depth',
    help: 'Jobs that are due or running',
    labelNames: ['queue'],
    query: (now) => perQueue(sql`count(*)`, ready(now)),
  },
  {
    name: 'tieout_queue_age_seconds',
    help: 'How long the oldest of them has been due',
    labelNames: ['queue'],
    query: (now) => perQueue(secondsSince(now, 'run_at'), ready(now)),
  },
  {
    name: 'tieout_outbox_lag_seconds',
    help: 'Age of the oldest follow-up of a committed change that is due or being retried',
    labelNames: ['queue'],
    query: (now) =>
      perQueue(
        sql`coalesce(extract(epoch from ${now}::timestamptz
          - min(case when attempts > 0 then created_at else run_at end)), 0)::float8`,
        sql`status = 'pending' and kind = 'task' and run_at < ${AFTER_THE_HOLD} and (attempts > 0 or run_at <= ${now})`,
      ),
  },
  {
    name: 'tieout_jobs_retrying',
    help: 'Jobs, mail, webhook deliveries and Xero documents that have failed and will be tried again',
    labelNames: ['queue'],
    query: () =>
      together(
        WORK_LISTS.map(
          ({ name, rows, retrying }) =>
            sql`select ${name}::text as queue, count(*) as value from (${rows}) work where ${retrying}`,
        ),
      ),
  },
  {
    name: 'tieout_jobs_parked',
    help: 'Jobs that wait for an operator',
    labelNames: ['queue'],
    query: () => perQueue(sql`count(*)`, sql`status = 'parked'`),
  },
  {
    name: 'tieout_open_findings',
    help: 'Open findings',
    labelNames: ['kind', 'severity'],
    query: () =>
      sql`select kind, severity, count(*) as value from findings where status = 'open' group by 1, 2`,
  },
  {
    name: 'tieout_organizations_on_hold',
    help: 'Organizations on hold after a restore',
    labelNames: [],
    query: () => sql`select count(*) as value from holds`,
  },
  {
    name: 'tieout_xero_calls_left',
    help: "What was left of Xero's allowance at the last call, for the minute and for the day",
    labelNames: ['organization', 'window'],
    query: (now) => sql`
      select *, 'day' as window from (${perXeroConnection(sql`(progress ->> 'day_left')::int`)}) by_day
      union all select *, 'minute' from (${perXeroConnection(
        sql`case when (progress ->> 'minute_ends_by')::float8 > ${now.getTime()} then (progress ->> 'minute_left')::int end`,
      )}) by_minute`,
  },
  {
    name: 'tieout_xero_pending_documents',
    help: 'Records with a change that Xero does not have yet',
    labelNames: ['organization'],
    query: () => perXeroConnection(sql`(select count(*) ${xeroPending})`),
  },
  {
    name: 'tieout_xero_sync_lag_seconds',
    help: 'Age of the oldest such change',
    labelNames: ['organization'],
    query: (now) => perXeroConnection(sql`(select ${secondsSince(now, 'changed_at')} ${xeroPending})`),
  },
  {
    name: 'tieout_xero_paused',
    help: '1 where Xero must be connected again',
    labelNames: ['organization'],
    query: () => perXeroConnection(sql`(status = 'paused')::int`),
  },
];

/**
 * Gauges of the whole installation, read from PostgreSQL at each scrape. Ingress serves them, so that a queue is
 * still measured when its worker is down. A gauge that cannot be read reports nothing, rather than a stale value.
 */
export function watchFleet(runtime: Runtime): void {
  for (const { query, ...description } of MEASURES) {
    new Gauge({
      ...description,
      async collect() {
        const samples = await query(runtime.clock.now(), runtime);
        const reading = sql<Sample>`select * from (${samples}) samples where value is not null`
          .execute(runtime.unboundDb)
          .catch((err) => runtime.log.warn({ err, metric: description.name }, 'cannot measure'));
        const read = await Promise.race([reading, sleep(PATIENCE_MS, undefined, { ref: false })]);
        this.reset();
        // Without labels, a reset would leave a sample of 0.
        if (description.labelNames.length === 0) this.remove();
        for (const { value, ...labels } of read?.rows ?? []) this.set(labels, value);
      },
    });
  }
  new Gauge({
    name: 'tieout_store_up',
    help: '1 while the database or Redis takes writes',
    labelNames: ['store'],
    async collect() {
      for (const [store, up] of Object.entries(await checkStores(runtime))) this.set({ store }, Number(up));
    },
  });
}
