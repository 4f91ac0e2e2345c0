import { z } from 'zod';
import { SANDBOX_CREDENTIALS } from '../../common/credentials.ts';
import {
  currency,
  email,
  fields,
  flag,
  ignored,
  listOf,
  metadata,
  nothing,
  options,
  text,
  url,
} from '../api/params.ts';
import { route } from '../api/route.ts';
import { OAuthRefusal, Refusal } from '../core/errors.ts';
import { now, PLATFORM_ACCOUNT, type Scope } from '../core/state.ts';
import { newId } from '../core/store.ts';
import {
  accountV1,
  accountV2,
  authorize,
  createAccount,
  deauthorize,
  reachableAccount,
} from '../model/accounts.ts';

const LINK_LIFETIME = 10 * 60;
const include = listOf(
  z.enum([
    'configuration.customer',
    'configuration.merchant',
    'configuration.recipient',
    'defaults',
    'future_requirements',
    'identity',
    'requirements',
  ]),
);
const collector = z.enum(['application', 'stripe']);

const newAccount = fields(
  {
    dashboard: z.enum(['express', 'full', 'none']),
    identity: fields(
      { country: z.string().length(2) },
      ignored('attestations business_details entity_type individual'),
    ),
    defaults: fields(
      { responsibilities: fields({ fees_collector: collector, losses_collector: collector }, {}) },
      { currency, ...ignored('locales profile') },
    ),
    configuration: fields(
      {
        merchant: z.looseObject({
          capabilities: z.looseObject({ card_payments: fields({ requested: flag }, {}) }),
        }),
      },
      ignored('customer recipient'),
    ),
  },
  { contact_email: email, display_name: text, include, metadata, ...ignored('contact_phone') },
);

const newLink = fields(
  {
    account: text,
    use_case: fields(
      {
        type: z.literal('account_onboarding'),
        account_onboarding: fields(
          { refresh_url: url },
          { return_url: url, ...ignored('collection_options') },
        ),
      },
      {},
    ),
  },
  {},
);

function requirePlatform({ account }: Scope): void {
  if (account.id !== PLATFORM_ACCOUNT)
    throw new Refusal(400, 'You can only do this if you have signed up for Connect.');
}

const oauthRefusal = (status: number, code: string, message: string) =>
  new OAuthRefusal(status, message, { code });

/** As on Stripe, using a code twice revokes the connection that it made. */
function exchangeCode(scope: Scope, { grant_type, code = '' }: { grant_type?: string; code?: string }) {
  const { world } = scope;
  if (grant_type !== 'authorization_code')
    throw oauthRefusal(400, 'unsupported_grant_type', 'The grant type must be authorization_code.');
  const grant = scope.account.id === PLATFORM_ACCOUNT ? world.state.oauthCodes.get(code) : undefined;
  if (!grant || grant.expires < now(world))
    throw oauthRefusal(400, 'invalid_grant', 'The authorization code does not exist or has expired.');
  const granted = { world, account: grant.account };
  if (grant.used) {
    deauthorize(granted);
    throw oauthRefusal(
      400,
      'invalid_grant',
      'This authorization code has already been used. All tokens issued with it have been revoked.',
    );
  }
  grant.used = true;
  authorize(granted);
  return { livemode: false, scope: 'read_write', stripe_user_id: grant.account.id, token_type: 'bearer' };
}

export const ACCOUNT_ROUTES = [
  route('get', '/v1/account', 'account', nothing, ({ account }) => accountV1(account)),
  route('get', '/v1/accounts/:id', 'account', nothing, ({ world, account }, _params, id) =>
    accountV1(reachableAccount(world, account, id)),
  ),
  route('post', '/v1/accounts', 'account', z.looseObject({}), () => {
    throw new Refusal(400, 'This platform must create connected accounts with POST /v2/core/accounts.');
  }),
  route('post', '/v2/core/accounts', 'account', newAccount, (scope, params) => {
    requirePlatform(scope);
    const account = createAccount(scope.world, {
      name: params.display_name,
      email: params.contact_email,
      country: params.identity.country,
      currency: params.defaults.currency,
      metadata: params.metadata,
      connected: true,
      chargesEnabled: false,
    });
    return accountV2(account, params.include);
  }),
  route('get', '/v2/core/accounts/:id', 'account', options({ include }), ({ world, account }, params, id) =>
    accountV2(reachableAccount(world, account, id), params.include),
  ),
  route('post', '/v2/core/account_links', 'account_link', newLink, (scope, { account: id, use_case }) => {
    requirePlatform(scope);
    const { world } = scope;
    const token = newId('link');
    const expires = now(world) + LINK_LIFETIME;
    world.state.onboardingLinks.set(token, {
      ...use_case.account_onboarding,
      account: reachableAccount(world, scope.account, id),
      expires,
      opened: false,
    });
    const [created, expires_at] = [now(world), expires].map((seconds) =>
      new Date(seconds * 1000).toISOString(),
    );
    return {
      object: 'v2.core.account_link',
      account: id,
      created,
      expires_at,
      livemode: false,
      url: `${world.url}/setup/${token}`,
      use_case,
    };
  }),
  route(
    'post',
    '/oauth/token',
    'token',
    options({ grant_type: text, code: text, ...ignored('assert_capabilities client_secret scope') }),
    exchangeCode,
  ),
  route(
    'post',
    '/oauth/deauthorize',
    'token',
    options({ client_id: text, stripe_user_id: text }),
    (scope, { client_id, stripe_user_id = '' }) => {
      const account = scope.world.state.accounts.get(stripe_user_id);
      if (
        scope.account.id !== PLATFORM_ACCOUNT ||
        client_id !== SANDBOX_CREDENTIALS.STRIPE_CLIENT_ID ||
        !account?.connected
      ) {
        throw oauthRefusal(
          401,
          'invalid_client',
          `This application is not connected to stripe account ${stripe_user_id}, or that account does not exist.`,
        );
      }
      deauthorize({ world: scope.world, account });
      return { stripe_user_id };
    },
  ),
];
