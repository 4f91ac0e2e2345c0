import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openDataDir, Supervisor, startServers } from '@tieout/local';
import pg from 'pg';

export const temporaryFolder = () => mkdtempSync(join(tmpdir(), 'tieout-test-'));
export const removeFolder = (path: string) => rmSync(path, { recursive: true, force: true, maxRetries: 3 });

/** The run's PostgreSQL and Redis if it has them, else new ones that last until `stop`. */
export async function testServers() {
  const { TEST_DATABASE_URL: databaseUrl, TEST_REDIS_URL: redisUrl } = process.env;
  if (databaseUrl && redisUrl) return { databaseUrl, redisUrl, stop: async () => undefined };
  const supervisor = new Supervisor(openDataDir(temporaryFolder()));
  const stop = () => supervisor.stop().then(() => removeFolder(supervisor.dir.path));
  try {
    const servers = await startServers(supervisor, { databaseUrl, redisUrl });
    // No test crashes this server, so a commit need not wait for the disk.
    if (!databaseUrl)
      await query(servers.databaseUrl, 'ALTER ROLE CURRENT_USER SET synchronous_commit = off');
    return { ...servers, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

const { INT8, DATE } = pg.types.builtins;
const PARSERS = { [INT8]: Number, [DATE]: String };

/** Runs one statement and gives its rows, with bigints as numbers and dates as `YYYY-MM-DD`. */
export async function query(connectionString: string, text: string, params?: unknown[]) {
  const getTypeParser = (oid) => PARSERS[oid] ?? pg.types.getTypeParser(oid);
  const client = new pg.Client({ connectionString, types: { getTypeParser } });
  await client.connect();
  try {
    return (await client.query(text, params)).rows;
  } finally {
    await client.end();
  }
}

/** A database with no tables, and a Redis to go with it. */
export async function blankDatabase() {
  const servers = await testServers();
  const name = `test_${randomBytes(8).toString('hex')}`;
  await query(servers.databaseUrl, `CREATE DATABASE ${name}`);
  const url = new URL(servers.databaseUrl);
  url.pathname = name;
  return {
    url: url.href,
    redisUrl: servers.redisUrl,
    sql: (text: string, params?: unknown[]) => query(url.href, text, params),
    drop: () => query(servers.databaseUrl, `DROP DATABASE ${name} WITH (FORCE)`).finally(servers.stop),
  };
}
