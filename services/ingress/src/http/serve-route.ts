import { forbidden, parseInput } from '@tieout/contracts';
import { openScope, type Runtime, type Scope, scopeOf } from '@tieout/runtime';
import type { Request, RequestHandler } from 'express';
import { authenticate, type Caller } from './authenticate.ts';
import { Call } from './call.ts';
import type { Outcomes } from './outcomes.ts';
import { rateLimit } from './rate-limit.ts';
import { readInput } from './read-input.ts';
import { Reply } from './reply.ts';
import type { Route } from './route.ts';
import { assertAdmitted, needsOrganization } from './rules.ts';
import { assertSubscribed } from './subscription-gate.ts';

async function scopeFor(runtime: Runtime, { organization, organizationId, actor }: Caller): Promise<Scope> {
  if (organization) return scopeOf(runtime, organization, actor);
  if (organizationId) return openScope(runtime, organizationId, actor);
  throw forbidden("Use an organization's API key, or name the organization in a Tieout-Organization header");
}

/** Makes the handlers that take a request through authentication, its rule, validation and its route. */
export function routeServer(runtime: Runtime, outcomes: Outcomes): (route: Route) => RequestHandler {
  const count = rateLimit(runtime.config.RATE_LIMIT_PER_MINUTE, 60);
  const countStranger = rateLimit(runtime.config.ANONYMOUS_RATE_LIMIT_PER_MINUTE, 60);

  async function identify({ rule, method }: Route, request: Request): Promise<Caller | undefined> {
    const address = request.ip ?? '';
    if (rule.name === 'public') return void (await countStranger(address));
    const caller = await authenticate(runtime, request).catch(async (error) => {
      await countStranger(address);
      throw error;
    });
    await count(caller.actor.id ?? caller.actor.type);
    assertAdmitted(rule, caller, method);
    return caller;
  }

  return (route) => async (request, response) => {
    const { rule, contract } = route;
    const caller = await identify(route, request);
    const scope = caller && needsOrganization(rule) ? await scopeFor(runtime, caller) : undefined;
    if (scope) await assertSubscribed(scope, route, outcomes);
    const { input: sent, upload } = await readInput(route, request, response);
    const companyId = caller?.actor.company_id;
    const allowed = scope && companyId && rule.guard ? await rule.guard(scope, companyId, sent) : sent;
    const input = parseInput(contract.input, allowed);
    const call = new Call(runtime, outcomes, request, response, { caller, scope, input, upload });
    response.set('cache-control', 'no-store');
    const answer = await route.answer(call, input);
    if (answer instanceof Reply) await answer.sendTo(response);
    else response.status(contract.status ?? 200).json(answer);
  };
}
