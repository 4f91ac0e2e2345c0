import { conflict, notFound } from '@tieout/contracts';
import { groupBy, type Runtime, transact } from '@tieout/runtime';
import { type Actor, bulkInsert, type Db, newId } from '@tieout/schema';
import { sql } from 'kysely';
import {
  type Action,
  type Change,
  inState,
  isPaused,
  momentOf,
  readWork,
  type State,
  statesOf,
  type WorkList,
} from './work-list.ts';

const ITEMS_AT_ONCE = 500;

export interface Operator {
  runtime: Runtime;
  actor: Actor;
}

interface Item {
  id: string;
  organization_id: string | null;
  name: string;
}

/** Records what was done to things that belong to no organization. */
export async function auditInstallation(
  { runtime, actor }: Operator,
  db: Db,
  entries: readonly { action: string; object_id: string; note?: string }[],
): Promise<void> {
  const rows = entries.map((entry) => ({
    ...entry,
    id: newId('aud'),
    actor,
    created_at: runtime.clock.now(),
  }));
  if (rows.length > 0) await bulkInsert('installation_audit_log', rows).execute(db);
}

/** Applies an action to one organization's items, with an audit row for each that it changed. */
async function applyToItems(
  operator: Operator,
  list: WorkList,
  action: Action,
  items: Item[],
): Promise<number> {
  const { runtime } = operator;
  const apply = async (change: Change) => {
    const ids = items.map(({ id }) => id);
    const changed = new Set(await list.actions[action]?.apply(change, ids));
    const verb = action === 'hurry' ? 'retry' : action;
    return items
      .filter(({ id }) => changed.has(id))
      .map(({ id, name }) => ({ action: `${list.noun}.${verb}`, object_id: id, note: name }));
  };
  const id = items[0]?.organization_id;
  if (id) {
    return transact({ ...operator, organization: { id } }, async (tx) => {
      const entries = await apply({ db: tx.db, now: tx.now, tx });
      for (const entry of entries) tx.audit(entry);
      return entries.length;
    });
  }
  return runtime.unboundDb.transaction().execute(async (db) => {
    const entries = await apply({ db, now: runtime.clock.now() });
    await auditInstallation(operator, db, entries);
    return entries.length;
  });
}

function assertPossible(list: WorkList, action: Action, state: string): asserts state is State {
  const from: readonly string[] = list.actions[action]?.from ?? [];
  if (from.includes(state)) return;
  const which = from.length > 0 ? `only for ${from.join(' or ')} work, and this is ${state}` : 'not possible';
  throw conflict('invalid_status', `In ${list.name}, that is ${which}`);
}

export async function applyToOne(
  operator: Operator,
  list: WorkList,
  action: Action,
  id: string,
): Promise<void> {
  const [item] = await readWork(operator.runtime, list, statesOf(list), { id });
  if (!item) throw notFound('job', id);
  assertPossible(list, action, item.state);
  await applyToItems(operator, list, action, [item]);
}

/** Applies an action to all the work in a state, and gives how much that was. */
export async function applyToAll(
  operator: Operator,
  list: WorkList,
  action: Action,
  state: string,
): Promise<number> {
  assertPossible(list, action, state);
  const moment = await momentOf(operator.runtime, list);
  let count = 0;
  for (let after: string | undefined = ''; after !== undefined; ) {
    const { rows }: { rows: Item[] } = await sql<Item>`select id, organization_id, name
      from ${inState(list, moment, state)} and id > ${after} order by id limit ${ITEMS_AT_ONCE}`.execute(
      operator.runtime.unboundDb,
    );
    for (const items of groupBy(rows, (item) => item.organization_id ?? '').values())
      count += await applyToItems(operator, list, action, items);
    after = rows.at(-1)?.id;
  }
  return count;
}

/** A paused queue's work is still accepted and stored, and what is in hand is finished. */
export async function setPaused(operator: Operator, list: WorkList, paused: boolean): Promise<void> {
  const { unboundDb, clock } = operator.runtime;
  await unboundDb.transaction().execute(async (db) => {
    const change = paused
      ? sql`insert into paused_queues values (${list.pausedAs}, ${clock.now()}) on conflict do nothing returning queue`
      : sql`delete from paused_queues where queue = ${list.pausedAs} returning queue`;
    const { rows } = await change.execute(db);
    const after = await db.selectNoFrom(isPaused(list).as('paused')).executeTakeFirstOrThrow();
    if (after.paused && !paused)
      throw conflict(
        'invalid_status',
        `${list.name} is stopped because ${list.worker} is paused. Resume that`,
      );
    if (rows.length === 0) return;
    await auditInstallation(operator, db, [
      { action: paused ? 'queue.pause' : 'queue.resume', object_id: list.name },
    ]);
  });
}
