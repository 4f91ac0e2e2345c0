import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { QUEUES } from '@tieout/contracts';
import type { Runtime } from '@tieout/runtime';
import type { RequestHandler } from 'express';
import { authenticate } from './http/authenticate.ts';
import { assertAdmitted, PLATFORM } from './http/rules.ts';

export const DASHBOARD_PATH = '/admin/queues';

async function loadBoard({ news }: Runtime): Promise<RequestHandler> {
  const { createBullBoard } = await import('@bull-board/api');
  const { BullMQAdapter } = await import('@bull-board/api/bullMQAdapter');
  const { ExpressAdapter } = await import('@bull-board/express');
  const serverAdapter = new ExpressAdapter().setBasePath(DASHBOARD_PATH);
  createBullBoard({
    serverAdapter,
    // The work itself is in PostgreSQL, so there is nothing to change here.
    queues: QUEUES.map((name) => new BullMQAdapter(news.queue(name), { readOnlyMode: true })),
    options: {
      uiBasePath: dirname(createRequire(import.meta.url).resolve('@bull-board/ui/package.json')),
      uiConfig: { boardTitle: 'Tieout queues' },
    },
  });
  return serverAdapter.getRouter();
}

/** Bull Board, loaded at its first use. A browser sends the admin key as the password of Basic authentication. */
export function queueDashboard(runtime: Runtime): RequestHandler {
  let board: Promise<RequestHandler> | undefined;
  return async (request, response, next) => {
    const basic = /^Basic (\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (basic) {
      const pair = Buffer.from(basic, 'base64').toString();
      request.headers.authorization = `Bearer ${pair.slice(pair.indexOf(':') + 1) || pair.slice(0, -1)}`;
    }
    const caller = await authenticate(runtime, request).catch((error) => {
      response.set('www-authenticate', 'Basic realm="Give the admin key as the password"');
      throw error;
    });
    assertAdmitted(PLATFORM, caller, 'GET');
    response.set(
      'content-security-policy',
      "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:",
    );
    board ??= loadBoard(runtime);
    (await board)(request, response, next);
  };
}
