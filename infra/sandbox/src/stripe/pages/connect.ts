import { type Request, type Router, urlencoded } from 'express';
import { z } from 'zod';
import { SANDBOX_CREDENTIALS } from '../../common/credentials.ts';
import { currency, parseParams, url } from '../api/params.ts';
import { noSuch } from '../core/errors.ts';
import { now, PLATFORM_ACCOUNT, type World } from '../core/state.ts';
import { newId, scopeOfAccount } from '../core/store.ts';
import { createAccount, setChargesEnabled } from '../model/accounts.ts';
import { html, sendPanel } from './layout.ts';

const CODE_LIFETIME = 5 * 60;

/** A link opens once. After that, or once it has expired, it leads to its `refresh_url`. */
export function addOnboardingPage(router: Router, world: World): void {
  const linkOf = (token: string) => {
    const link = world.state.onboardingLinks.get(token);
    if (!link) throw noSuch('account link', token);
    return link;
  };
  router.get('/setup/:token', (request, response) => {
    const link = linkOf(request.params.token);
    if (link.opened || link.expires < now(world)) return response.redirect(303, link.refresh_url);
    link.opened = true;
    sendPanel(
      response,
      `Set up payments for ${link.account.name}`,
      html`<p>Stripe would ask about the business and its bank account here.</p>
<form method="post"><button>Finish setting up</button><button class="quiet" name="action" value="later">Save for later</button></form>`,
    );
  });
  router.post('/setup/:token', urlencoded(), (request, response) => {
    const link = linkOf(request.params.token);
    if (!link.opened && link.expires < now(world)) return response.redirect(303, link.refresh_url);
    link.opened = true;
    if (request.body?.action !== 'later') setChargesEnabled({ world, account: link.account }, true);
    if (link.return_url) response.redirect(303, link.return_url);
    else sendPanel(response, 'You can close this page', html``);
  });
}

const authorization = z.object({
  client_id: z.literal(SANDBOX_CREDENTIALS.STRIPE_CLIENT_ID, 'no application has that id'),
  response_type: z.literal('code'),
  redirect_uri: url,
  state: z.string().optional(),
});
const consent = z.object({
  action: z.string().optional(),
  account: z.string().optional(),
  currency: currency.optional(),
});

function grant(world: World, request: Request): Record<string, string> {
  const form = parseParams(consent, request.body ?? {});
  if (form.action === 'deny')
    return { error: 'access_denied', error_description: 'The user denied your request' };
  const account = form.account
    ? scopeOfAccount(world, form.account, 'account').account
    : createAccount(world, { currency: form.currency, connected: false, chargesEnabled: true });
  const code = newId('ac');
  world.state.oauthCodes.set(code, { account, expires: now(world) + CODE_LIFETIME, used: false });
  return { scope: 'read_write', code };
}

export function addOAuthPage(router: Router, world: World): void {
  router.get('/oauth/authorize', (request, response) => {
    parseParams(authorization, request.query);
    const existing = [...world.state.accounts.values()].filter(
      ({ id, connected }) => id !== PLATFORM_ACCOUNT && !connected,
    );
    sendPanel(
      response,
      'Connect your Stripe account',
      html`<p>Sandbox platform will be able to see your data and to make payments for you.</p>
<form method="post"><label>Account<select name="account"><option value="">A new account</option>
${existing.map(({ id, name }) => html`<option value="${id}">${name} (${id})</option>`)}</select></label>
<label>Currency of a new account<input name="currency" value="USD" maxlength="3" required></label>
<button>Connect</button><button class="quiet" name="action" value="deny">Deny access</button></form>`,
    );
  });
  router.post('/oauth/authorize', urlencoded(), (request, response) => {
    const { redirect_uri, state } = parseParams(authorization, request.query);
    const target = new URL(redirect_uri);
    for (const [name, value] of Object.entries({ ...grant(world, request), ...(state ? { state } : {}) }))
      target.searchParams.set(name, value);
    response.redirect(303, target.href);
  });
}
