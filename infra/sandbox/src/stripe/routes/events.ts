import type { z } from 'zod';
import { SANDBOX_CREDENTIALS } from '../../common/credentials.ts';
import { list } from '../api/list.ts';
import { clearable, fields, flag, listOf, metadata, nothing, options, text, url } from '../api/params.ts';
import { action, retrieve, route } from '../api/route.ts';
import { badParam, Refusal, wrongState } from '../core/errors.ts';
import type { WebhookEndpoint } from '../core/objects.ts';
import { DAY, now, type Scope } from '../core/state.ts';
import { find, insert, newId, remove, rowsOf } from '../core/store.ts';
import { matchesType } from '../webhooks.ts';

const PATH = '/v1/webhook_endpoints';
const MOST_ENDPOINTS = 16;
const enabled_events = listOf(text.regex(/^(\*|[a-z_]+(\.[a-z_]+)+)$/, 'it is not an event type'), 300);
const newEndpoint = fields(
  { url, enabled_events },
  { api_version: text, connect: flag, description: text, metadata },
);

function createEndpoint(scope: Scope, params: z.output<typeof newEndpoint>) {
  if (!scope.account.standalone)
    throw new Refusal(403, 'You are not permitted to configure webhook endpoints on a connected account.');
  if (rowsOf(scope, 'webhook_endpoint').length >= MOST_ENDPOINTS)
    throw wrongState(`You have reached the maximum of ${MOST_ENDPOINTS} test webhook endpoints.`);
  const endpoint: WebhookEndpoint = {
    id: newId('we'),
    object: 'webhook_endpoint',
    created: now(scope.world),
    api_version: params.api_version ?? null,
    application: params.connect ? SANDBOX_CREDENTIALS.STRIPE_CLIENT_ID : null,
    description: params.description ?? null,
    enabled_events: params.enabled_events,
    livemode: false,
    metadata: params.metadata ?? {},
    status: 'enabled',
    url: params.url,
  };
  const secret = newId('whsec');
  scope.world.state.endpointSecrets.set(endpoint.id, secret);
  return { ...insert(scope, endpoint), secret };
}

export const EVENT_ROUTES = [
  list('/v1/events', 'event', {
    params: { type: text, types: listOf(text, 20) },
    check(_scope, { type, types }) {
      if (type && types)
        throw badParam('types', 'You may only specify one of these parameters: type, types.');
    },
    keep: (event, { type = '*', types }, { world }) =>
      event.created >= now(world) - 30 * DAY &&
      matchesType(type, event.type) &&
      (types?.includes(event.type) ?? true),
  }),
  retrieve('/v1/events', 'event'),
  route('post', PATH, 'webhook_endpoint', newEndpoint, createEndpoint),
  list(PATH, 'webhook_endpoint'),
  retrieve(PATH, 'webhook_endpoint'),
  action(
    `${PATH}/:id`,
    'webhook_endpoint',
    options({ description: clearable, disabled: flag, enabled_events }),
    (_scope, endpoint, { disabled, ...changes }) =>
      Object.assign(
        endpoint,
        changes,
        disabled === undefined ? {} : { status: disabled ? 'disabled' : 'enabled' },
      ),
  ),
  route('delete', `${PATH}/:id`, 'webhook_endpoint', nothing, (scope, _params, id) => {
    remove(scope, find(scope, 'webhook_endpoint', id));
    return { id, object: 'webhook_endpoint', deleted: true };
  }),
];
