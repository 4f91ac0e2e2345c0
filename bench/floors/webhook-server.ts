// The floor for webhooks: Express, Stripe's signature check, and one INSERT each.
import { connect } from '@tieout/schema';
import express from 'express';
import Stripe from 'stripe';
import { floorSettings, listenAndSay } from './floor-process.ts';

const { databaseUrl, secret } = floorSettings<{ databaseUrl: string; secret: string }>();
const { pool } = connect(databaseUrl, 16);
await pool.query('create table if not exists floor_events (id text primary key, type text, object_id text)');

const app = express();
app.post('/webhooks/stripe', express.raw({ type: '*/*' }), async (request, response) => {
  const event = Stripe.webhooks.constructEvent(request.body, request.get('stripe-signature') ?? '', secret);
  const objectId = Reflect.get(event.data.object, 'id');
  await pool.query('insert into floor_events values ($1, $2, $3)', [event.id, event.type, objectId]);
  response.end();
});
listenAndSay(app);
