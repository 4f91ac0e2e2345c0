import { migrate } from '@tieout/schema/migrate';
import { forAllTests } from './for-all-tests.ts';
import { blankDatabase } from './servers.ts';

/** An empty, migrated sandbox database: `{ url, redisUrl, sql(text, params), drop() }`. */
export async function createDatabase({ now }: { now?: string } = {}) {
  const database = await blankDatabase();
  try {
    await migrate(database.url, { mode: 'sandbox', now: now ? new Date(now) : undefined });
  } catch (error) {
    await database.drop();
    throw error;
  }
  return database;
}

/** One such database for all the tests of a file. */
export function useDatabase(options?: { now?: string }) {
  return forAllTests(
    () => createDatabase(options),
    (database) => database.drop(),
  );
}
