import { setTimeout as sleep } from 'node:timers/promises';
import type { QueueName } from '@tieout/contracts';
import { stripeSubscriptionEvent, xeroEvents } from '@tieout/contracts/operations/provider-events';
import type { Runtime, Tx } from '@tieout/runtime';
import type { Db, JsonObject } from '@tieout/schema';
import { type RawBuilder, sql } from 'kysely';

export const STATES = ['active', 'waiting', 'delayed', 'failed', 'completed'] as const;
export type State = (typeof STATES)[number];

/** `retry` is for failed work and `hurry` for delayed work. */
export type Action = 'retry' | 'hurry' | 'discard';

type Sql = RawBuilder<unknown>;

export interface Moment {
  now: Date;
  /** The jobs that workers have in hand. */
  active: readonly string[];
}

export interface WorkItem {
  id: string;
  organization_id: string | null;
  name: string;
  input: JsonObject;
  attempts: number;
  error: string | null;
  stack: string | null;
  trace_parent: string | null;
  created_at: Date;
  due_at: Date | null;
  finished_at: Date | null;
}

/** A transaction of the item's organization, or a plain one for work that has none. */
export interface Change {
  db: Db;
  now: Date;
  tx?: Tx;
}

/** One queue of the dashboard: stored work of one kind, as it stands in PostgreSQL. */
export interface WorkList {
  name: string;
  description: string;
  /** What its audit rows call one item. */
  noun: string;
  worker: QueueName;
  /** The row of `paused_queues` that stops it. */
  pausedAs: string;
  /** A select that gives a `WorkItem`'s columns, and any others that the conditions need. */
  rows: Sql;
  /** Completed work that PostgreSQL no longer holds. It has the columns of `rows`. */
  deleted?: { count(runtime: Runtime): Promise<number>; read(runtime: Runtime): Promise<{ rows: Sql }> };
  states(moment: Moment): Partial<Record<State, Sql>>;
  /** It has failed, and will be tried again by itself. */
  retrying: Sql;
  /** Each gives the ids that it changed. */
  actions: Partial<
    Record<Action, { from: State[]; apply(change: Change, ids: string[]): Promise<string[]> }>
  >;
}

const REDIS_PATIENCE_MS = 1000;

/** The dashboard is needed most when Redis is down or slow, so it goes on without its answer. */
async function askRedis<Answer>(runtime: Runtime, ask: () => Promise<Answer> | undefined) {
  if (!runtime.announcer.connected) return undefined;
  return Promise.race([ask(), sleep(REDIS_PATIENCE_MS, undefined, { ref: false })]).catch(() => undefined);
}

/** Without Redis nothing is known to be in hand, and all that is due counts as waiting. */
export async function momentOf(runtime: Runtime, list: WorkList): Promise<Moment> {
  const turns =
    list.name === list.worker
      ? await askRedis(runtime, () => runtime.announcer.queue(list.worker).getActive())
      : [];
  return { now: runtime.clock.now(), active: turns?.flatMap((turn) => turn?.data.jobs ?? []) ?? [] };
}

/** Mail, say, is also stopped by a pause of the worker that sends it. */
export const isPaused = ({ pausedAs, worker }: WorkList) =>
  sql<boolean>`exists (select from paused_queues where queue in (${pausedAs}, ${worker}))`;

export const statesOf = (list: WorkList) =>
  Object.keys(list.states({ now: new Date(), active: [] })) as State[];

export function inState(list: WorkList, moment: Moment, state: State): Sql {
  return sql`(${list.rows}) work where (${list.states(moment)[state] ?? sql`false`})`;
}

/** All from one snapshot, so that work that moves on is not counted twice. */
export async function countWork(
  runtime: Runtime,
  list: WorkList,
  states: readonly State[],
): Promise<Partial<Record<State, number>>> {
  const moment = await momentOf(runtime, list);
  const counts = states.map(
    (state) => sql`(select count(*) from ${inState(list, moment, state)}) as ${sql.id(state)}`,
  );
  const { rows } = await sql<Record<State, number>>`select ${sql.join(counts)}`.execute(runtime.unboundDb);
  const deleted = await askRedis(runtime, () => list.deleted?.count(runtime));
  return deleted ? { ...rows[0], completed: (rows[0]?.completed ?? 0) + deleted } : (rows[0] ?? {});
}

/**
 * Whose an item of `page` is. A provider's event is stored before that is known, so it is looked up here. An event that
 * names no Stripe account can be told only where a single organization uses its own key.
 */
const OWNER = sql`coalesce(page.organization_id, case
  when page.name = ${xeroEvents.name} then (select organization_id from xero_connections
    where tenant_id = input ->> 'tenant_id' and status in ('connected', 'paused'))
  when page.name like 'stripe.%' then coalesce(input ->> 'organization_id', (
    select min(organization_id) from stripe_connections
    where status <> 'disconnected' and (account_id = input ->> 'account'
      or (input ->> 'account' is null and kind = 'own_key' and page.name <> ${stripeSubscriptionEvent.name}))
    having count(*) = 1)) end)`;

export type ShownItem = WorkItem & {
  state: State;
  owner_id: string | null;
  owner_name: string | null;
};

/** Finished and failed work comes newest first, and the rest in the order due. */
export async function readWork(
  runtime: Runtime,
  list: WorkList,
  states: readonly State[],
  { id, offset = 0, limit = 1 }: { id?: string; offset?: number; limit?: number },
): Promise<ShownItem[]> {
  const moment = await momentOf(runtime, list);
  const items: ShownItem[] = [];
  for (const state of states) {
    const order = sql.raw(
      state === 'completed' ? 'finished_at desc, id desc' : state === 'failed' ? 'id desc' : 'due_at, id',
    );
    const wanted = id ? sql`id = ${id}` : sql`true`;
    const stored = sql`select * from ${inState(list, moment, state)} and ${wanted}
      order by ${order} limit ${offset + limit}`;
    const deleted = state === 'completed' && (await askRedis(runtime, () => list.deleted?.read(runtime)));
    const all = deleted
      ? sql`(${stored}) union all select * from (${deleted.rows}) work where ${wanted}`
      : stored;
    const { rows } = await sql<ShownItem>`
      select *, ${state}::text as state, (select name from organizations where id = owner_id) as owner_name
      from (select * from (${all}) found order by ${order} offset ${offset} limit ${limit}) page,
        lateral (select ${OWNER} as owner_id) owner
      order by ${order}`.execute(runtime.unboundDb);
    items.push(...rows);
  }
  return items;
}
