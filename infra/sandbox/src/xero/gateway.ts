import { finished } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import express, { type ErrorRequestHandler, type Request, type Response, Router } from 'express';
import type { Fault } from '../common/faults.ts';
import type { Reply } from './api/call.ts';
import { badRequest, denied, Failure, replyOf } from './api/errors.ts';
import { findRoute, type Route } from './api/routes.ts';
import type { Tenant } from './books/tenant.ts';
import { bearerToken, send } from './http.ts';
import type { Grant } from './identity/identity.ts';
import type { Exchange } from './traffic.ts';
import { type ApiRequest, splitUrl, type World } from './world.ts';

const MAX_BODY = '3.5mb';

function apiRequest(request: Request): ApiRequest {
  const { method, url } = request;
  const raw: string = method === 'GET' ? '' : (request.body ?? '');
  try {
    // Xero takes null to mean that a field was left out.
    const body = raw
      ? JSON.parse(raw, raw.includes('null') ? (_, value) => value ?? undefined : undefined)
      : undefined;
    return { method, url, body, modifiedSince: request.get('if-modified-since') };
  } catch {
    throw badRequest('PostDataInvalidException', 'JSON for post data was invalid');
  }
}

function authorise(world: World, request: Request, grant: Grant, { scope }: Route): Tenant {
  const implied = grant.clientSecret ? grant.connections[0]?.tenantId : undefined;
  const tenantId = request.get('xero-tenant-id') || implied;
  const tenant = world.tenants.get(tenantId ?? '');
  if (!tenant || !grant.connections.some((connection) => connection.tenantId === tenantId)) {
    throw denied(403, 'AuthenticationUnsuccessful');
  }
  const enough = request.method === 'GET' ? [scope, `${scope}.read`] : [scope];
  if (scope && !grant.scopes.some((held) => enough.includes(held))) {
    throw denied(401, 'AuthorizationUnsuccessful', {
      'WWW-Authenticate': 'Bearer error="insufficient_scope"',
    });
  }
  return tenant;
}

/** Applies limits, faults and idempotency keys to a call by the app. */
async function answerApp(world: World, request: Request, response: Response): Promise<[Reply, Fault?]> {
  const { method, url } = request;
  const route = findRoute(method, splitUrl(url).path);
  world.stats.countRequest(route.name, request.get('xero-tenant-id'));
  const grant = world.identity.authenticate(bearerToken(request));
  const tenant = authorise(world, request, grant, route);
  const { organisation } = tenant;
  const switches = world.switches(tenant);
  const { refusal, headers } = world.limits.admit(organisation, switches, world.clock.now());
  response.set(headers);
  const fault = refusal
    ? undefined
    : world.faults.draw({ method, path: request.originalUrl, scope: organisation.id });
  if (refusal || fault?.kind === 'rate_limit') world.stats.countRateLimited(organisation.id);
  if (refusal) return [refusal];
  finished(response, () => world.limits.release(organisation));

  const halfSaved = fault?.kind === 'half_saved';
  if (fault?.when === 'before' && !halfSaved) return [{ status: 500 }, fault];
  const act = async () => {
    const { latency_ms } = world.faults.settings(organisation.id);
    if (latency_ms > 0) await sleep(latency_ms);
    return world.perform(tenant, { ...apiRequest(request), byApp: true, halfSaved });
  };
  const key = request.get('idempotency-key');
  if (!key || method === 'GET') return [await act(), fault];
  const content = [organisation.id, method, url, request.body].join('\n');
  const keyed = {
    clientId: grant.clientId,
    key,
    content,
    now: world.clock.now(),
    whenInFlight: switches.key_in_flight,
  };
  return [await world.idempotency.run(keyed, act), fault];
}

function answerAccountant(world: World, request: Request, tenant: Tenant): [Reply] {
  const { id } = tenant.organisation;
  if ((request.get('xero-tenant-id') || id) !== id) throw denied(403, 'AuthenticationUnsuccessful');
  return [world.perform(tenant, apiRequest(request))];
}

const explain: ErrorRequestHandler = (error, _request, response, next) => {
  if (error instanceof Failure) send(response, replyOf(error));
  else if (error.status === 413)
    send(response, { status: 413, body: `The request is larger than ${MAX_BODY}` });
  else next(error);
};

/** The routes below `/api.xro/2.0`. */
export function accountingGateway(world: World, record: (exchange: Exchange) => void): Router {
  const answer = async (request: Request, response: Response) => {
    const token = bearerToken(request);
    const own = [...world.tenants.values()].find(
      ({ organisation }) => organisation.accountantToken === token,
    );
    const [reply, fault]: [Reply, Fault?] = own
      ? answerAccountant(world, request, own)
      : await answerApp(world, request, response);
    const { method, url } = request;
    record({ byApp: !own, method, url, request: request.body, status: reply.status, reply: reply.body });
    send(response, reply, fault);
  };
  return Router().use(express.text({ type: () => true, limit: MAX_BODY }), answer, explain);
}
