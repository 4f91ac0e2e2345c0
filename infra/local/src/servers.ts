import { startPostgres } from './postgres.ts';
import { startRedis } from './redis.ts';
import type { Supervisor } from './supervisor.ts';

export interface Servers {
  databaseUrl: string;
  redisUrl: string;
}

/** Uses the servers that are given, and starts the others. */
export async function startServers(supervisor: Supervisor, given: Partial<Servers> = {}): Promise<Servers> {
  const databaseUrl = given.databaseUrl || (await startPostgres(supervisor));
  const redisUrl = given.redisUrl || (await startRedis(supervisor));
  return { databaseUrl, redisUrl };
}
