import { z } from 'zod';
import { fields, flag, listOf, natural, options, positive, text } from '../api/params.ts';
import type { Machinery } from '../api/serve-api.ts';
import { now, type Scope } from '../core/state.ts';
import { insert, newId, scopeOfObject } from '../core/store.ts';
import { builtInEndpoint, publish, record } from '../model/events.ts';
import type { Controls } from './control.ts';

const names = z.union([z.string().transform((joined) => joined.split(',').filter(Boolean)), listOf(text)]);
const concurrency = positive.refine((value) => value <= 1000, 'it must be at most 1000');

/** A v2 notification, which names its object and does not hold it. */
function sendThinEvent({ world, account }: Scope, type: string) {
  const related_object = { id: account.id, type: 'v2.core.account', url: `/v2/core/accounts/${account.id}` };
  const event = {
    id: newId('evt_test'),
    object: 'v2.core.event',
    type,
    created: new Date(now(world) * 1000).toISOString(),
    livemode: false,
    related_object,
  };
  for (const endpoint of builtInEndpoint(world, false)) world.deliver(endpoint, event, account.id);
  return event;
}

export function addDeliveryControls(controls: Controls, { world, webhooks, faults }: Machinery): void {
  const rules = options({
    scope: text,
    types: names,
    skip_types: names,
    endpoints: names,
    hold: flag,
    early: flag,
    livemode: flag,
    concurrency,
  });
  controls.post('/webhooks', rules, ({ scope = '', concurrency, ...chosen }) => {
    webhooks.rules.set(scope, chosen);
    webhooks.concurrency = concurrency ?? webhooks.concurrency;
    return { ...webhooks.rulesFor(scope), concurrency: webhooks.concurrency };
  });
  controls.post(
    '/webhooks/release',
    options({ scope: text, order: z.enum(['sent', 'reverse', 'shuffle']), concurrency }),
    ({ scope = '', order = 'sent', concurrency }) => {
      delete webhooks.rules.get(scope)?.hold;
      webhooks.concurrency = concurrency ?? webhooks.concurrency;
      return { released: webhooks.release(order, scope) };
    },
  );

  controls.post(
    '/events',
    fields({ type: text, object: text }, { livemode: flag }),
    ({ type, object, livemode = false }) => {
      const scope = scopeOfObject(world, object);
      const event = Object.assign(record(scope, type, world.state.objects.get(object)?.row ?? {}), {
        livemode,
      });
      publish(scope, event);
      return event;
    },
  );
  controls.onAccount('/events/thin', options({ type: text }), (scope, { type = 'v2.core.account.updated' }) =>
    sendThinEvent(scope, type),
  );
  controls.onObject(
    '/events/:id/resend',
    'event',
    options({ new_id: flag }),
    (scope, original, { new_id }) => {
      const event = new_id ? insert(scope, { ...original, id: newId('evt'), created: now(world) }) : original;
      publish(scope, event);
      return event;
    },
  );

  controls.post('/limits', fields({ per_second: natural }, { scope: text }), ({ per_second, scope = '' }) => {
    faults.limits.set(scope, per_second);
    return { per_second };
  });
}
