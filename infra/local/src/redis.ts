import { LOOPBACK } from './ports.ts';
import { REDIS, requireProgram } from './programs.ts';
import { STAGE, type Supervisor } from './supervisor.ts';

/** Starts Redis and gives its URL. It saves nothing: whatever it carries is also in PostgreSQL. */
export async function startRedis(supervisor: Supervisor): Promise<string> {
  const { dir } = supervisor;
  const command = requireProgram(REDIS);
  const password = dir.secret('redis_password');
  const port = await dir.port('redis');
  const settings = [
    `bind ${LOOPBACK}`,
    `port ${port}`,
    `requirepass ${password}`,
    'maxmemory-policy noeviction',
    'save ""',
    'appendonly no',
  ];
  await supervisor.start({
    name: 'redis',
    command,
    args: [dir.write('redis.conf', `${settings.join('\n')}\n`)],
    env: { PATH: process.env.PATH, LC_ALL: 'C' },
    cwd: dir.path,
    readyLine: /ready to accept connections/i,
    stage: STAGE.server,
  });
  return `redis://:${password}@${LOOPBACK}:${port}`;
}
