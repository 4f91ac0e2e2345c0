import { randomBytes } from 'node:crypto';
import { type BindOrganization, connect, type Db, organizationBinder } from '@tieout/schema';
import { assertMigrated, assertMode } from '@tieout/schema/migrate';
import type pg from 'pg';
import { Clock } from './clock.ts';
import type { Config } from './config.ts';
import { checkLease } from './lease.ts';
import { Locks } from './locks.ts';
import { Secrets } from './secrets/secrets.ts';
import { createLog, keepSecret, type Log } from './telemetry/log.ts';
import { Announcer } from './worker/announcer.ts';

/** The configuration, connections and services that a whole process shares. */
export interface Runtime {
  service: string;
  config: Config;
  log: Log;
  clock: Clock;
  secrets: Secrets;
  locks: Locks;
  announcer: Announcer;
  pool: pg.Pool;
  /** Reaches every organization. Use a scope's `db` unless the work belongs to the whole installation. */
  unboundDb: Db;
  bind: BindOrganization;
  close(): Promise<void>;
}

const CONNECTIONS = 14;

/** How a process's `application_name` starts in PostgreSQL. */
export const PROCESS_PREFIX = { ingress: 'tieout ', worker: 'tieout worker ' };

/**
 * How long PostgreSQL lets a process go on. A request that waits too long for a lock gets a 503, and a job is tried
 * again later. Workers have longer, for imports and checks of a whole organization.
 */
const BOUNDS = {
  ingress: { lock_timeout: '15s', statement_timeout: '2min', idle_in_transaction_session_timeout: '2min' },
  worker: { lock_timeout: '15s', statement_timeout: '15min', idle_in_transaction_session_timeout: '15min' },
};

export async function openRuntime(service: string, config: Config): Promise<Runtime> {
  const role = service === 'ingress' ? 'ingress' : 'worker';
  const processName = `${PROCESS_PREFIX[role]}${service} ${randomBytes(6).toString('hex')}`;
  const { db, pool } = connect(config.DATABASE_URL, CONNECTIONS, {
    settings: { application_name: processName, ...BOUNDS[role] },
    beforeStatement: checkLease,
  });
  await assertMigrated(db);
  const installation = await db.selectFrom('installation').selectAll().executeTakeFirstOrThrow();
  assertMode(installation.mode, config.TIEOUT_MODE);
  keepSecret(config.TIEOUT_ADMIN_KEY, config.TIEOUT_SECRET_KEY);
  const log = createLog(service, config.LOG_LEVEL);
  const locks = new Locks(config.DATABASE_URL, processName, config.TAKEOVER_SECONDS * 1000, log);
  const announcer = new Announcer(config.REDIS_URL, `tieout-${installation.id}`, log);
  return {
    service,
    config,
    log,
    locks,
    announcer,
    pool,
    clock: new Clock(db, installation.mode === 'sandbox', installation.clock_offset_ms),
    secrets: new Secrets(config.TIEOUT_SECRET_KEY, config.TIEOUT_OLD_SECRET_KEYS),
    unboundDb: db,
    bind: await organizationBinder(db),
    async close() {
      announcer.close();
      await Promise.all([locks.close(), db.destroy()]);
    },
  };
}
