import { SANDBOX_CREDENTIALS } from '../../common/credentials.ts';
import type { StripeEvent } from '../core/objects.ts';
import { API_VERSION, type Endpoint, now, PLATFORM_ACCOUNT, type Scope, type World } from '../core/state.ts';
import { insert, newId, rowsOf, scopeOfAccount } from '../core/store.ts';

const NO_REQUEST = { id: null, idempotency_key: null };

/** Records that something happened to an object, as the object is now, and sends the webhooks. */
export function emit(scope: Scope, type: string, object: object, previous?: object): void {
  if (!scope.quiet) publish(scope, record(scope, type, object, previous));
}

export function record(scope: Scope, type: string, object: object, previous?: object): StripeEvent {
  return insert(scope, {
    id: newId('evt'),
    object: 'event',
    created: now(scope.world),
    api_version: API_VERSION,
    data: { object: { ...object }, previous_attributes: previous },
    livemode: false,
    pending_webhooks: 0,
    request: scope.request ?? NO_REQUEST,
    type,
  });
}

/** Changes an object and tells of it, with the values it had before. */
export function change<T extends object>(scope: Scope, type: string, object: T, changes: Partial<T>): T {
  const changed = Object.entries(changes).filter(([, value]) => value !== undefined);
  const previous = Object.fromEntries(changed.map(([key]) => [key, object[key as keyof T] ?? null]));
  Object.assign(object, Object.fromEntries(changed));
  if (changed.length > 0) emit(scope, type, object, previous);
  return object;
}

export function publish(scope: Scope, event: StripeEvent): void {
  const { world, account } = scope;
  for (const endpoint of endpointsOf(scope, false, event.type)) world.deliver(endpoint, event, account.id);
  if (!account.connected) return;
  const forPlatform = { ...event, account: account.id };
  for (const endpoint of endpointsOf(scopeOfAccount(world, PLATFORM_ACCOUNT), true, event.type))
    world.deliver(endpoint, forPlatform, account.id);
}

export function builtInEndpoint(world: World, connect: boolean): Endpoint[] {
  if (!world.webhookUrl) return [];
  const secret = connect
    ? SANDBOX_CREDENTIALS.STRIPE_WEBHOOK_SECRET_CONNECT
    : SANDBOX_CREDENTIALS.STRIPE_WEBHOOK_SECRET;
  return [{ id: connect ? 'connect' : 'platform', url: world.webhookUrl, secret }];
}

function endpointsOf(scope: Scope, connect: boolean, type: string): Endpoint[] {
  const { world, account } = scope;
  const registered = rowsOf(scope, 'webhook_endpoint')
    .filter(({ status, application }) => status === 'enabled' && (application !== null) === connect)
    .filter(({ enabled_events }) => enabled_events.includes('*') || enabled_events.includes(type))
    .map(({ id, url }) => ({ id, url, secret: world.state.endpointSecrets.get(id) ?? '' }));
  return account.id === PLATFORM_ACCOUNT ? [...builtInEndpoint(world, connect), ...registered] : registered;
}
