import { createWriteStream } from 'node:fs';
import { link, mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { placeHolds } from '@tieout/runtime/hold';
import { connect, type Db } from '@tieout/schema';
import { assertMigrated, hasTable, migrate, RESTORE_MARKER } from '@tieout/schema/migrate';
import { sql } from 'kysely';
import { explain } from '../explain.ts';
import { runTool, toolsFor } from './postgres-tools.ts';

const PORTABLE = ['--no-owner', '--no-privileges'];
const marker = sql.table(RESTORE_MARKER);

async function using<Result>(databaseUrl: string, work: (db: Db) => Promise<Result>): Promise<Result> {
  const { db } = connect(databaseUrl, 1);
  try {
    return await work(db);
  } finally {
    await db.destroy();
  }
}

async function assertHoldsTieout(db: Db): Promise<void> {
  if (!(await hasTable(db, 'installation'))) throw new Error('That database holds no Tieout data.');
}

/** Writes one snapshot. The file appears only once it is whole, and never replaces another. `-` is standard output. */
export async function backUp(databaseUrl: string, file: string): Promise<void> {
  const tools = await using(databaseUrl, (db) => assertHoldsTieout(db).then(() => toolsFor(db)));
  const args = ['--format=custom', ...PORTABLE, `--exclude-table=${RESTORE_MARKER}`];
  const dump = (output: number) => runTool(tools, 'pg_dump', args, { databaseUrl, output });
  if (file === '-') return void (await dump(process.stdout.fd));
  const draft = `${file}.${process.pid}.part`;
  const handle = await open(draft, 'wx', 0o600);
  try {
    await dump(handle.fd);
    await handle.sync();
    await link(draft, file);
  } finally {
    await handle.close();
    await rm(draft);
  }
}

/** Migrates first, since a hold is laid out as this release lays it out. */
async function migrateAndHold(db: Db, databaseUrl: string): Promise<number> {
  const { mode } = await db.selectFrom('installation').select('mode').executeTakeFirstOrThrow();
  await migrate(databaseUrl, { mode });
  return db.transaction().execute(async (tx) => {
    await sql`drop table if exists ${marker}`.execute(tx);
    await assertMigrated(tx);
    return placeHolds(tx);
  });
}

/** For a database that was restored by other means. Gives how many organizations are on hold. */
export function putOnHold(databaseUrl: string): Promise<number> {
  return using(databaseUrl, (db) => assertHoldsTieout(db).then(() => migrateAndHold(db, databaseUrl)));
}

async function assertIsBackup(tools: string, file: string, name: string): Promise<void> {
  const contents = await runTool(tools, 'pg_restore', ['--list', '--', file]).catch((error: unknown) => {
    throw new Error(`Cannot read ${name} as a backup. ${explain(error)}`);
  });
  if (!/ TABLE DATA \S+ installation /.test(contents)) throw new Error(`${name} is no backup of Tieout.`);
}

async function restoreFile(db: Db, databaseUrl: string, file: string, name: string): Promise<number> {
  const tools = await toolsFor(db);
  await assertIsBackup(tools, file, name);
  const wasCutShort = await hasTable(db, RESTORE_MARKER);
  const tables = await sql`select from pg_tables where schemaname = current_schema()`.execute(db);
  if (tables.rows.length > 0 && !wasCutShort)
    throw new Error('That database is not empty. Restore into a new one, and keep this until you are sure.');
  await sql`create table if not exists ${marker} ()`.execute(db);
  const args = ['--single-transaction', ...PORTABLE, ...(wasCutShort ? ['--clean', '--if-exists'] : [])];
  await runTool(tools, 'pg_restore', [...args, '--', file], { databaseUrl }).catch(async (error: unknown) => {
    if (!wasCutShort) await sql`drop table ${marker}`.execute(db);
    throw new Error(`Nothing was restored. ${explain(error)}`);
  });
  await sql`analyze`.execute(db);
  return migrateAndHold(db, databaseUrl);
}

/** Fills an empty database, and gives how many organizations are on hold. `-` is standard input. */
export async function restore(databaseUrl: string, file: string): Promise<number> {
  if (file !== '-') return using(databaseUrl, (db) => restoreFile(db, databaseUrl, file, file));
  const folder = await mkdtemp(join(tmpdir(), 'tieout-restore-'));
  try {
    const copy = join(folder, 'backup');
    await pipeline(process.stdin, createWriteStream(copy));
    return await using(databaseUrl, (db) => restoreFile(db, databaseUrl, copy, 'standard input'));
  } finally {
    await rm(folder, { recursive: true });
  }
}
