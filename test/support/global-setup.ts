import { execFileSync } from 'node:child_process';
import { ROOT } from './cli.ts';
import { testServers } from './servers.ts';

/** Runs only when a scenario is among the tests. Unit tests run with it share its servers. */
export default async function setUp(): Promise<void> {
  execFileSync(process.execPath, ['--import', 'tsx', 'infra/build/build.ts'], {
    cwd: ROOT,
    stdio: 'inherit',
  });
  const servers = await testServers();
  process.env.TEST_DATABASE_URL = servers.databaseUrl;
  process.env.TEST_REDIS_URL = servers.redisUrl;
  globalThis.stopTestServers = servers.stop;
}
