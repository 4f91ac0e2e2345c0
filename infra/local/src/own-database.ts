import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { holderOf, openDataDir, readKept } from './data-dir.ts';
import { ownDatabaseUrl, startPostgres } from './postgres.ts';
import { Supervisor } from './supervisor.ts';

/** Runs `work` on a data folder's database: the running fleet's server, or one started just for this. */
export async function withOwnDatabase<Result>(
  folder: string,
  { create }: { create: boolean },
  work: (databaseUrl: string) => Promise<Result>,
): Promise<Result> {
  const password = readKept<string>(join(folder, 'secrets.json')).postgres_password;
  const port = readKept<number>(join(folder, 'ports.json')).postgres;
  if (password && port && holderOf(folder)) return work(ownDatabaseUrl(password, port));
  if (!create && !(password && existsSync(join(folder, 'postgres'))))
    throw new Error(`There is no database in ${folder}. Set DATABASE_URL, or name the folder with --data.`);
  const supervisor = new Supervisor(openDataDir(folder));
  try {
    return await work(await startPostgres(supervisor));
  } finally {
    await supervisor.stop();
  }
}
