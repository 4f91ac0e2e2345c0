// The floor for one invoice, front half: store the request, queue it, and wait to hear that it is done.
import { connect, newId } from '@tieout/schema';
import { Queue } from 'bullmq';
import express from 'express';
import { Redis } from 'ioredis';
import { floorSettings, listenAndSay } from './floor-process.ts';
import type { InvoiceFloor } from './invoice-worker.ts';

const { databaseUrl, redisUrl } = floorSettings<InvoiceFloor>();
const { db } = connect(databaseUrl, 4);
const queue = new Queue('floor', { connection: new Redis(redisUrl) });
const waiting = new Map<string, (answer: string) => void>();
const subscriber = new Redis(redisUrl);
await subscriber.subscribe('floor');
subscriber.on('message', (_channel, message) => waiting.get(JSON.parse(message).job)?.(message));

const app = express();
app.post('/v1/invoices', express.json(), async (request, response) => {
  const id = newId('cmd');
  const answer = new Promise<string>((resolve) => waiting.set(id, resolve));
  const now = new Date();
  const job = {
    id,
    kind: 'command',
    queue: 'floor',
    name: 'floor',
    lane: id,
    run_at: now,
    created_at: now,
  } as const;
  await db
    .insertInto('jobs')
    .values({ ...job, payload: request.body })
    .execute();
  await queue.add('floor', { id }, { removeOnComplete: true });
  response
    .status(201)
    .type('json')
    .send(await answer);
  waiting.delete(id);
});
listenAndSay(app);
