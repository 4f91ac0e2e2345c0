import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FleetInfo, WorkerName } from '@tieout/local';
import { Api, eventually, type Json } from './api.ts';
import { spawnCli } from './cli.ts';
import { forAllTests } from './for-all-tests.ts';
import { blankDatabase, query, removeFolder, temporaryFolder } from './servers.ts';

export interface FleetOptions {
  /** Where the clock starts. It ticks on from there. */
  now?: string;
  env?: NodeJS.ProcessEnv;
  /** Processes of each worker. */
  workers?: number;
  /** Start only these workers, which is quicker. `settle()` cannot finish work meant for the others. */
  only?: WorkerName[];
  /** Its own PostgreSQL and Redis, for a test that kills or empties them. */
  ownServers?: boolean;
  /** Live mode: no simulators and no sandbox routes. */
  live?: boolean;
  /** Further flags for `tieout up`. */
  args?: string[];
  /** A built copy of the package to run, in place of this checkout. */
  root?: string;
}

export interface OrganizationOptions {
  name?: string;
  currency?: string;
  timezone?: string;
  tax_rates?: { code: string; percent: number | string }[];
  settings?: Record<string, unknown>;
  /** Connect it to a new simulated Stripe account and Xero organisation. */
  connect?: boolean;
}

/** The API as one organization sees it. The last five fields are there once it is connected. */
export type Organization = Api & {
  id: string;
  stripeAccountId: string;
  xeroTenantId: string;
  xeroAccessToken: string;
  /** Stripe's own routes on its account, for reading: `org.stripe.get('/v1/charges')`. */
  stripe: Api;
  /** Xero's own routes, as its accountant: `org.xero.get('/Invoices')`. */
  xero: Api;
};

export class Fleet {
  readonly url: string;
  readonly adminKey: string;
  readonly databaseUrl: string;
  readonly redisUrl: string;
  /** The API with the admin key, and with no key. */
  readonly admin: Api;
  readonly anonymous: Api;
  /** The simulators' control routes: `fleet.stripe.post('/faults', { webhooks: 'drop' })`. */
  readonly stripe: Api;
  readonly xero: Api;
  readonly mailServer: Api;
  private settling: Promise<unknown> = Promise.resolve();
  private nextSettling: Promise<void> | undefined;

  constructor(
    /** The line that `tieout up --json` printed. */
    readonly info: FleetInfo,
    readonly stop: () => Promise<void>,
  ) {
    this.url = info.url;
    this.adminKey = info.admin_key;
    this.databaseUrl = info.database_url;
    this.redisUrl = info.redis_url;
    this.admin = new Api(info.url, info.admin_key);
    this.anonymous = new Api(info.url);
    this.stripe = new Api(`${info.sandbox?.stripe}/_sandbox`);
    this.xero = new Api(`${info.sandbox?.xero}/_sandbox`);
    this.mailServer = new Api(`${info.sandbox?.mail}/_sandbox`);
  }

  /** The processes running now, by name. */
  get pids(): Record<string, number> {
    return JSON.parse(readFileSync(join(this.info.data, 'pids.json'), 'utf8'));
  }

  /** Ends one process, and waits until another has been started in its place. That one may not be ready yet. */
  async kill(name: string, signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    const pid = await eventually(() => this.pids[name]);
    process.kill(pid, signal);
    await eventually(() => (this.pids[name] ?? pid) !== pid);
  }

  /**
   * Waits until no work is in hand. Concurrent tests share one wait, as each polls the fleet. They never join one that
   * has begun, since it may have taken its last look.
   */
  settle(): Promise<void> {
    this.nextSettling ??= this.settling.then(async () => {
      const wait = this.admin.post('/v1/sandbox/settle');
      [this.settling, this.nextSettling] = [wait.catch(() => {}), undefined];
      await wait;
    });
    return this.nextSettling;
  }

  /** Moves the clock forward. Follow it with `settle()` to wait for what came due. */
  async setClock(now: string | Date): Promise<void> {
    await this.admin.post('/v1/sandbox/clock', { now: new Date(now).toISOString() });
  }

  sql(text: string, params?: unknown[]): Promise<Json[]> {
    return query(this.databaseUrl, text, params);
  }

  /** All that has been logged, or one process's share of it. */
  logs(name?: string): string {
    const folder = join(this.info.data, 'logs');
    const files = name ? [`${name}.log`] : readdirSync(folder);
    return files.map((file) => readFileSync(join(folder, file), 'utf8')).join('');
  }

  /** The mail sent so far, or just that to one address. */
  async mail(to?: string): Promise<Json[]> {
    const { data } = await this.mailServer.get('/messages');
    return data.filter((message) => !to || String(message.to).includes(to));
  }

  async createOrganization({ connect, ...fields }: OrganizationOptions = {}): Promise<Organization> {
    const body = { name: 'Harbour Works', currency: 'USD', ...fields };
    const { id, api_key } = await this.admin.post('/v1/organizations', body);
    const api = Object.assign(new Api(this.url, api_key), { id }) as Organization;
    if (!connect) return api;
    const { stripe, stripe_key, xero } = this.info.sandbox;
    const link = await api.post('/v1/sandbox/connect');
    return Object.assign(api, {
      stripeAccountId: link.stripe_account_id,
      xeroTenantId: link.xero_tenant_id,
      xeroAccessToken: link.xero_access_token,
      stripe: new Api(stripe, stripe_key, { 'stripe-account': link.stripe_account_id }),
      xero: new Api(`${xero}/api.xro/2.0`, link.xero_access_token, {
        'xero-tenant-id': link.xero_tenant_id,
        accept: 'application/json',
      }),
    });
  }
}

function flagsFor({ live, now, workers, only, args = [] }: FleetOptions): string[] {
  return [
    ...(live ? [] : ['--sandbox']),
    ...(now ? ['--now', now] : []),
    ...(workers ? ['--workers', String(workers)] : []),
    ...(only ? ['--only', only.join(',')] : []),
    ...args,
  ];
}

/** Runs the real `tieout up` on a fresh database. With TEST_LOGS=1, prints its warnings and errors as they come. */
export async function startFleet(options: FleetOptions = {}): Promise<Fleet> {
  const data = temporaryFolder();
  const database = options.ownServers ? undefined : await blankDatabase();
  const env = { DATABASE_URL: database?.url, REDIS_URL: database?.redisUrl, ...options.env };
  const up = spawnCli(
    ['up', '--port', '0', '--json', '--data', data, ...flagsFor(options)],
    env,
    options.root,
  );
  if (process.env.TEST_LOGS) up.child.stderr.on('data', (text) => process.stderr.write(text));
  let stopped: Promise<void> | undefined;
  const stop = () => {
    up.child.kill();
    stopped ??= up.ended.then(() => database?.drop()).then(() => removeFolder(data));
    return stopped;
  };
  try {
    return new Fleet(JSON.parse(await up.firstLine()), stop);
  } catch (error) {
    await stop();
    throw error;
  }
}

/** One fleet for all the tests of a file. Give each test an organization of its own. */
export function useFleet(options?: FleetOptions): Fleet {
  return forAllTests(
    () => startFleet(options),
    (fleet) => fleet.stop(),
  );
}
