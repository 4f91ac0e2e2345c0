import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Runtime } from './runtime.ts';

async function answers(probe: Promise<unknown>): Promise<boolean> {
  const answered = probe.then(
    () => true,
    () => false,
  );
  return Promise.race([answered, sleep(3000, false, { ref: false })]);
}

export async function checkStores({ pool, news }: Runtime): Promise<{ database: boolean; redis: boolean }> {
  const [database, redis] = await Promise.all([answers(pool.query('select 1')), answers(news.redis.ping())]);
  return { database, redis };
}

/** A worker's `/healthz` and `/readyz`, if it was given a port for them. */
export async function serveHealth(runtime: Runtime): Promise<Server | undefined> {
  const { HEALTH_PORT, HOST } = runtime.config;
  if (HEALTH_PORT === undefined) return undefined;
  const server = createServer(async (request, response) => {
    const send = (status: number, body: object) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    if (request.url === '/healthz') return send(200, { status: 'ok' });
    if (request.url !== '/readyz') return send(404, {});
    const stores = await checkStores(runtime);
    return send(stores.database && stores.redis ? 200 : 503, stores);
  });
  await once(server.listen(HEALTH_PORT, HOST), 'listening');
  return server;
}
