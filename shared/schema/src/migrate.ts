import { type Migration, Migrator, sql } from 'kysely';
import { connect, type Db } from './connect.ts';
import { newId } from './ids.ts';
import { records } from './migrations/0001-records/index.ts';

/** A released migration is never edited: add another. */
const MIGRATIONS: Record<string, readonly string[]> = { '0001-records': records };

export interface MigrateOptions {
  mode: 'live' | 'sandbox';
  /** Where a sandbox's clock should stand. An existing one only moves forward. */
  now?: Date | string;
}

/** Brings the database up to date, and tells the fleet's time. Several processes may call it at once. */
export async function migrate(databaseUrl: string, options: MigrateOptions): Promise<{ now: Date }> {
  const { db } = connect(databaseUrl, 1);
  try {
    const migrator = new Migrator({ db, provider: { getMigrations: async () => migrations() } });
    const { error } = await migrator.migrateToLatest();
    if (error) throw error;
    return { now: new Date(Date.now() + (await claimInstallation(db, options))) };
  } finally {
    await db.destroy();
  }
}

/** Throws, saying what to do, unless the database holds exactly this release's migrations. */
export async function assertMigrated(db: Db): Promise<void> {
  const ledgerOfMigrations = await sql<{ found: boolean }>`
    select to_regclass('kysely_migration') is not null as found`.execute(db);
  const applied = ledgerOfMigrations.rows[0]?.found
    ? (await sql<{ name: string }>`select name from kysely_migration`.execute(db)).rows.map((row) => row.name)
    : [];
  if (Object.keys(MIGRATIONS).some((name) => !applied.includes(name))) {
    throw new Error('The database at DATABASE_URL is not up to date: run `tieout migrate`');
  }
  if (applied.some((name) => !(name in MIGRATIONS))) {
    throw new Error('The database at DATABASE_URL was migrated by a later release: upgrade Tieout');
  }
}

export function assertMode(stored: string, wanted: string): void {
  if (stored !== wanted) {
    throw new Error(
      `This database holds ${stored} data, but TIEOUT_MODE is ${wanted}: use a separate database`,
    );
  }
}

function migrations(): Record<string, Migration> {
  return Object.fromEntries(
    Object.entries(MIGRATIONS).map(([name, parts]): [string, Migration] => [
      name,
      { up: async (db) => void (await sql.raw(parts.join('\n')).execute(db)) },
    ]),
  );
}

async function claimInstallation(db: Db, { mode, now }: MigrateOptions): Promise<number> {
  const offset = now === undefined ? 0 : new Date(now).getTime() - Date.now();
  await db
    .insertInto('installation')
    .values({ id: newId('ins'), mode, clock_offset_ms: offset })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  const stored = await db.selectFrom('installation').selectAll().executeTakeFirstOrThrow();
  assertMode(stored.mode, mode);
  if (now === undefined || offset <= stored.clock_offset_ms) return stored.clock_offset_ms;
  await db.updateTable('installation').set({ clock_offset_ms: offset }).execute();
  return offset;
}
