import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { type Api, eventually } from '../../support/api.ts';
import type { Fleet } from '../../support/fleet.ts';
import type { Random } from '../random.ts';

export interface FaultKind {
  name: string;
  /** Faults on one target take turns. Those on different targets overlap. */
  target: string;
  /** How many of it are in each round. */
  weight: number;
  /** Resolves once the fault is over, with false if nothing met it. */
  strike(fleet: Fleet, random: Random): Promise<unknown>;
}

type Simulator = 'stripe' | 'xero' | 'mailServer';

const RECOVERY_MS = 180_000;
const AIM_MS = 4000;
const LONG_CALL_MS = 15_000;
const WORKERS = ['invoice-generator', 'payment-verifier', 'xero-sync', 'reconciliation', 'notifier'];

const kill = (service: string): FaultKind => ({
  name: `${service} killed`,
  target: service,
  weight: service === 'notifier' || service === 'reconciliation' ? 1 : 2,
  strike: (fleet, random) => fleet.kill(random.pick([service, `${service}-2`])),
});

async function killIngress(fleet: Fleet): Promise<void> {
  await fleet.kill('ingress');
  await eventually(() => fleet.anonymous.get('/healthz'), RECOVERY_MS);
}

async function emptyRedis(fleet: Fleet): Promise<void> {
  const redis = new Redis(fleet.redisUrl, { maxRetriesPerRequest: null }).on('error', () => {});
  await redis.flushall().finally(() => redis.disconnect());
}

/** SIGINT is PostgreSQL's fast shutdown. After SIGQUIT it recovers from its log, as after a crash. */
const restartPostgres = (name: string, signal: NodeJS.Signals): FaultKind => ({
  name,
  target: 'postgres',
  weight: 1,
  async strike(fleet) {
    await fleet.kill('postgres', signal);
    await eventually(() => fleet.sql('select 1'), RECOVERY_MS);
  },
});

/** A second or two in which a simulator's settings are `bad`. */
function spell(name: string, simulator: Simulator, bad: object, weight = 1): FaultKind {
  const calm = (setting: string) => ({ webhooks: 'normal', down: false })[setting] ?? 0;
  const good = Object.fromEntries(Object.keys(bad).map((setting) => [setting, calm(setting)]));
  return {
    name,
    target: 'webhooks' in bad ? `${simulator} webhooks` : simulator,
    weight,
    async strike(fleet, random) {
      await fleet[simulator].post('/faults', { ...bad, seed: random.int(0, 1e9) });
      await sleep(random.int(700, 2500));
      await fleet[simulator].post('/faults', good);
    },
  };
}

async function hasStruck(simulator: Api, path: string): Promise<boolean> {
  const isSpent = async () => !(await simulator.get('/faults')).pending.some((shot) => shot.path === path);
  return eventually(isSpent, AIM_MS).catch(() => false);
}

/** Spoils the reply to the next write on one of `paths`. One that has not struck in time stays armed, uncounted. */
function ambush(
  name: string,
  simulator: Simulator,
  method: string,
  paths: string[],
  kinds: string[],
): FaultKind {
  return {
    name,
    target: `${simulator} ambush`,
    weight: 3,
    async strike(fleet, random) {
      const path = random.pick(paths);
      await fleet[simulator].post('/faults/once', { method, path, kind: random.pick(kinds), when: 'after' });
      return hasStruck(fleet[simulator], path);
    },
  };
}

/** The provider goes on to carry out calls whose callers are dead, after others have taken up their work. */
const killMidCall = (title: string, simulator: Simulator, service: string): FaultKind => ({
  name: `${service} killed while ${title} works on its calls`,
  target: service,
  weight: 1,
  async strike(fleet) {
    await fleet[simulator].post('/faults', { latency_ms: LONG_CALL_MS });
    await sleep(1000);
    await fleet[simulator].post('/faults', { latency_ms: 0 });
    await Promise.all([fleet.kill(service), fleet.kill(`${service}-2`)]);
  },
});

const providerFaults = (title: string, simulator: Simulator): FaultKind[] => [
  spell(`${title} down`, simulator, { down: true }),
  spell(`${title} fails before acting`, simulator, { error_rate: 0.3, rate_limit_rate: 0.1 }),
  spell(`${title} fails after acting`, simulator, { lost_reply_rate: 0.3, garbled_reply_rate: 0.2 }, 2),
  { ...spell(`${title} slow`, simulator, { latency_ms: 1200 }), target: `${simulator} speed` },
  spell(`${title} half saves`, simulator, { half_saved_rate: 0.3 }),
  spell(`${title} webhooks doubled`, simulator, { webhooks: 'duplicate' }),
  spell(`${title} webhooks late`, simulator, { webhooks: 'late' }),
  spell(`${title} webhooks out of order`, simulator, { webhooks: 'reorder' }),
  spell(`${title} webhooks lost`, simulator, { webhooks: 'drop' }, 2),
];

const SPOILT = ['error', 'error', 'disconnect', 'truncated'];

/** Every signal goes to a process id that this fleet's own supervisor published. */
export const FAULT_KINDS: FaultKind[] = [
  ...WORKERS.map(kill),
  killMidCall('Stripe', 'stripe', 'payment-verifier'),
  killMidCall('Xero', 'xero', 'xero-sync'),
  { name: 'ingress killed', target: 'ingress', weight: 1, strike: killIngress },
  { name: 'Redis emptied', target: 'redis', weight: 2, strike: emptyRedis },
  { name: 'Redis killed', target: 'redis', weight: 1, strike: (fleet) => fleet.kill('redis') },
  restartPostgres('PostgreSQL restarted', 'SIGINT'),
  restartPostgres('PostgreSQL crashed', 'SIGQUIT'),
  ...providerFaults('Stripe', 'stripe'),
  ...providerFaults('Xero', 'xero'),
  ambush(
    'Stripe acts on one write, then fails',
    'stripe',
    'POST',
    ['/payment_intents', '/refunds', '/checkout/sessions'],
    SPOILT,
  ),
  ambush(
    'Xero acts on one write, then fails',
    'xero',
    'PUT',
    ['/Invoices', '/Payments', '/BankTransactions', '/CreditNotes'],
    SPOILT,
  ),
  spell('mail down', 'mailServer', { down: true }),
  spell('mail fails before acting', 'mailServer', { error_rate: 0.7 }),
  spell('mail fails after acting', 'mailServer', { lost_reply_rate: 0.7 }),
];
