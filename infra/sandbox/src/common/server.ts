import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import express, { type ErrorRequestHandler, type Express, type Request, Router } from 'express';
import { z } from 'zod';
import type { SimulatorClock } from './clock.ts';
import type { Faults } from './faults.ts';
import type { Simulator, SimulatorOptions } from './simulator.ts';
import type { Stats } from './stats.ts';
import type { WebhookSender } from './webhook-sender.ts';

/** A control request that cannot be carried out. */
export class ControlError extends Error {
  constructor(
    message: string,
    readonly status = 400,
  ) {
    super(message);
  }
}

export interface Controls {
  clock: SimulatorClock;
  faults: Faults;
  stats: Stats;
  webhooks?: Pick<WebhookSender, 'idle' | 'runDue' | 'counts'>;
  /** Runs what came due. `target` is the requested time, and the clock has already been moved. */
  onClock?(target: number): void | Promise<void>;
  /** The simulator's own routes, relative to `/_sandbox`. They get a parsed body and may throw. */
  routes?: Router;
}

const clockSchema = z.object({ now: z.string().transform(Date.parse).pipe(z.number('must be an instant')) });
const scopeOf = (request: Request) => z.string().optional().parse(request.query.scope);

function commonRoutes({ clock, faults, stats, webhooks, onClock }: Controls): Router {
  const time = () => ({ now: new Date(clock.now()).toISOString() });
  const describeFaults = (scope?: string) => ({ ...faults.settings(scope), pending: faults.pending() });
  return Router()
    .get('/clock', (_request, response) => response.json(time()))
    .post('/clock', async (request, response) => {
      const { now } = clockSchema.parse(request.body);
      clock.advanceTo(now);
      await onClock?.(now);
      webhooks?.runDue();
      response.json(time());
    })
    .get('/idle', (_request, response) => response.json({ idle: webhooks?.idle() ?? true }))
    .get('/faults', (request, response) => response.json(describeFaults(scopeOf(request))))
    .post('/faults', (request, response) => response.json(faults.configure(request.body)))
    .post('/faults/once', (request, response) => {
      faults.addOneShot(request.body);
      response.json(describeFaults());
    })
    .delete('/faults', (request, response) => {
      faults.clear(scopeOf(request));
      response.json(describeFaults());
    })
    .get('/stats', (request, response) =>
      response.json({ ...stats.report(scopeOf(request)), webhooks: webhooks?.counts }),
    )
    .delete('/stats', (_request, response) => {
      stats.reset();
      response.json(stats.report());
    });
}

const explainError: ErrorRequestHandler = (error, _request, response, _next) => {
  const invalid = error instanceof z.ZodError;
  const message = invalid ? z.prettifyError(error) : error.message;
  response.status(invalid ? 400 : (error.status ?? 500)).json({ error: { message } });
};

/** An Express app that already answers `/_sandbox/*`. Add the provider's routes to it. */
export function createSimulatorApp(controls: Controls): Express {
  const router = Router().use(
    express.json({ limit: '5mb' }),
    express.urlencoded({ extended: true }),
    (request, _response, next) => {
      request.body ??= {};
      next();
    },
  );
  if (controls.routes) router.use(controls.routes);
  router.use(commonRoutes(controls), (request: Request) => {
    throw new ControlError(`No control route ${request.method} ${request.originalUrl}`, 404);
  });
  return express().disable('x-powered-by').disable('etag').use('/_sandbox', router, explainError);
}

export async function listen(
  app: Express,
  { host, port }: Pick<SimulatorOptions, 'host' | 'port'>,
): Promise<Required<Omit<Simulator, 'snapshot'>>> {
  // Clients close idle connections first, so the only resets they see are the faults that a test asked for.
  const server = createServer({ keepAliveTimeout: 10 * 60_000 }, app).listen(port, host);
  let writes = 0;
  server.on('request', (request, response) => {
    if (request.method !== 'GET') response.on('close', () => writes++);
  });
  await once(server, 'listening');
  const reachableHost = host === '0.0.0.0' ? '127.0.0.1' : host;
  return {
    url: `http://${reachableHost}:${(server.address() as AddressInfo).port}`,
    revision: () => writes,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
