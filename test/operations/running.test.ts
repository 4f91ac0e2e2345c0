import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { parse } from 'yaml';
import { Api, eventually } from '../support/api.ts';
import { ROOT, runCli } from '../support/cli.ts';
import { type Fleet, startFleet } from '../support/fleet.ts';
import { ASYNC, asClient, invoiceFor, payByCheckout, startCollector, whileStopped } from './support.ts';

let collector: Awaited<ReturnType<typeof startCollector>>;
let fleet: Fleet;
beforeAll(async () => {
  collector = await startCollector();
  const env = { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url };
  fleet = await startFleet({ now: '2031-03-03T09:05:00Z', env, args: ['--health-port', '0'] });
}, 240_000);
afterAll(async () => {
  await fleet?.stop();
  collector.close();
});

const health = (service: string) => new Api(fleet.info.health[service]);

async function metrics(service = 'ingress'): Promise<Record<string, number>> {
  const lines: string[] = (await health(service).get('/metrics')).split('\n');
  const samples = lines.filter((line) => /^\w/.test(line)).map((line) => line.split(/ (?=\S+$)/));
  return Object.fromEntries(samples.map(([series, value]) => [series, Number(value)]));
}

async function shop(connect = false) {
  const org = await fleet.createOrganization({ connect });
  return { org, company: await org.post('/v1/companies', { name: 'Kelp', email: 'ap@kelp.example' }) };
}

test('one trace runs from a Stripe webhook, through the outbox, to the Xero call, and the logs carry its id', async () => {
  const { org, company } = await shop(true);
  const invoice = await org.post('/v1/invoices', invoiceFor(company, 5000));
  await fleet.settle();
  await payByCheckout(fleet, org, invoice);
  await fleet.settle();
  const path = await eventually(() => {
    const steps = [collector.spans.find(({ name }) => name === 'xero write Payments')];
    while (steps[0].parentSpanId)
      steps.unshift(collector.spans.find(({ spanId }) => spanId === steps[0].parentSpanId));
    return steps;
  });
  expect([...new Set(path.map(({ service, name }) => `${service}: ${name}`))]).toEqual([
    expect.stringMatching(/^ingress: POST \/webhooks\/stripe/),
    'payment-verifier: stripe.payment-event',
    'xero-sync: xero.sync',
    'xero-sync: xero.work',
    'xero-sync: xero write Payments',
  ]);
  const traceIds = [...new Set(path.map(({ traceId }) => traceId))];
  expect(traceIds).toHaveLength(1);
  for (const service of ['payment-verifier', 'xero-sync'])
    expect(fleet.logs(service)).toContain(`"trace_id":"${traceIds[0]}"`);
});

test('the gauges show a stopped worker’s queue and a Xero outage, and then their end', async () => {
  const { org, company } = await shop(true);
  await fleet.settle();
  const depth = 'tieout_queue_depth{queue="invoice-generator"}';
  const [pending, lag] = ['pending_documents', 'sync_lag_seconds'].map(
    (name) => `tieout_xero_${name}{organization="${org.id}"}`,
  );
  await whileStopped(fleet, ['xero-sync'], async () => {
    await whileStopped(fleet, ['invoice-generator'], async () => {
      for (const amount of [100, 200, 300])
        await org.request('POST', '/v1/invoices', invoiceFor(company, amount), ASYNC);
      await fleet.sql(
        "update jobs set run_at = run_at - interval '1 hour' where status = 'pending' and kind = 'command'",
      );
      const stuck = await metrics();
      expect(stuck[depth]).toBe(3);
      expect(Math.floor(stuck['tieout_queue_age_seconds{queue="invoice-generator"}'] / 3600)).toBe(1);
    });
    await eventually(async () => (await metrics())[depth] === 0);
    expect((await metrics())['tieout_outbox_lag_seconds{queue="xero-sync"}']).toBeGreaterThan(0);
    await fleet.xero.post('/faults', { error_rate: 1 });
  });
  expect((await eventually(() => metrics().then((now) => now[pending] >= 3 && now)))[lag]).toBeGreaterThan(0);
  await fleet.xero.post('/faults', { error_rate: 0 });
  await org.post('/v1/connections/xero/sweep');
  await eventually(async () => (await metrics())[pending] === 0);
  await fleet.settle();
  const { health: xero } = await org.get('/v1/connections/xero');
  expect(await metrics()).toMatchObject({
    [lag]: 0,
    [`tieout_xero_calls_left{organization="${org.id}",window="day"}`]: xero.calls_left_today,
  });
  expect(await metrics('invoice-generator')).toMatchObject({
    'tieout_job_duration_seconds_count{queue="invoice-generator",name="invoice.create",outcome="done"}': 4,
  });
});

test('on the public port, only the platform sees metrics', async () => {
  const callers = [fleet.anonymous, await fleet.createOrganization(), fleet.admin];
  const replies = await Promise.all(callers.map((caller) => caller.request('GET', '/metrics')));
  expect(replies.map(({ status }) => status)).toEqual([401, 403, 200]);
});

test('parked work shows in the metrics and the doctor, and the command line retries it', async () => {
  const { org, company } = await shop();
  await fleet.sql('alter table invoices add constraint planted check (total_minor <> 666)');
  const accepted = await org.request('POST', '/v1/invoices', invoiceFor(company, 666), ASYNC);
  await eventually(async () => (await org.list('/v1/jobs')).length > 0);
  expect(await metrics()).toMatchObject({
    'tieout_jobs_parked{queue="invoice-generator"}': 1,
    'tieout_open_findings{kind="work_parked",severity="problem"}': 1,
  });
  expect((await org.post('/v1/doctor')).checks).toContainEqual(
    expect.objectContaining({ name: 'work', status: 'warning' }),
  );
  const listed = await asClient(fleet, ['jobs', 'list']);
  expect(listed.stdout).toMatch(new RegExp(`${accepted.body.id} +invoice.create +5 .*planted`));
  await fleet.sql('alter table invoices drop constraint planted');
  expect((await asClient(fleet, ['jobs', 'retry', accepted.body.id], org)).status).toBe(0);
  expect((await org.follow(accepted.headers.get('location'))).total_minor).toBe(666);
});

test('the alerts and the dashboard name only metrics that exist', async () => {
  const read = (file: string) => readFileSync(join(ROOT, 'infra/monitoring', file), 'utf8');
  const rules = parse(read('alerts.yml')).groups.flatMap((group) => group.rules);
  const targets = JSON.parse(read('grafana/tieout.json')).panels.flatMap((panel) => panel.targets);
  const named = [...rules, ...targets].flatMap(({ expr }) => expr.match(/\b(tieout|process)_\w+/g) ?? []);
  const served = (await health('ingress').get('/metrics')) + (await health('xero-sync').get('/metrics'));
  const exists = (name: string) => new RegExp(`^(# TYPE )?${name}[ {]`, 'm').test(served);
  expect(new Set(named).size).toBeGreaterThan(10);
  expect(named.filter((name) => !exists(name))).toEqual([]);
});

test('the doctor passes a sound fleet, and names the provider or the worker that fails', async () => {
  const { org } = await shop(true);
  await fleet.settle();
  const sound = await asClient(fleet, ['doctor', '--json', '--wait', '60'], org);
  // A server for tests may well not wait for the disk.
  const faulty = sound.json.checks.filter(
    ({ status, message }) => status !== 'ok' && !/^(fsync|synchronous_commit) is off/.test(message),
  );
  expect(faulty).toEqual([]);
  expect(sound.json.checks.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['configuration', 'database', 'redis', 'mail', 'stripe', 'xero']),
  );
  expect(sound.status).toBe(0);

  const faults = (error_rate: number) =>
    Promise.all([fleet.stripe, fleet.xero].map((provider) => provider.post('/faults', { error_rate })));
  await faults(1);
  const outage = await asClient(fleet, ['doctor', '--wait', '60'], org).finally(() => faults(0));
  expect(outage.stdout.match(/(?<=FAILED +)\S+/g)).toEqual(['stripe', 'xero']);
  expect(outage.stdout).toMatch(/Fix: .*api\.xero\.com/);
  expect(outage.status).toBe(2);

  const silent = await whileStopped(fleet, ['notifier'], () =>
    fleet.admin.post('/v1/doctor', {}, { prefer: 'wait=1' }),
  );
  expect(silent.checks).toContainEqual(
    expect.objectContaining({ status: 'failed', fix: expect.stringContaining('tieout serve notifier') }),
  );
});

test('where the API cannot be asked, the doctor checks its own environment, and prints no password', async () => {
  const database = new URL(fleet.databaseUrl);
  database.pathname = 'no_such_database';
  database.password ||= 'hunter2hunter2';
  const env = { TIEOUT_URL: fleet.url, DATABASE_URL: database.href, REDIS_URL: fleet.redisUrl };
  const { status, stdout } = await runCli(['doctor'], { ...env, TIEOUT_SECRET_KEY: 'short' });
  expect(stdout).toMatch(/FAILED +api +TIEOUT_API_KEY is not set/);
  expect(stdout).toMatch(/FAILED +configuration +TIEOUT_SECRET_KEY must be at least 32/);
  expect(stdout).toMatch(/FAILED +database .*\n +Fix: Create the database/);
  expect(stdout).toMatch(/ok +redis/);
  expect(stdout).not.toContain(database.password);
  expect(status).toBe(2);
});

test('on SIGTERM a worker says that it is not ready, finishes its command, and only then ends', async () => {
  const { org, company } = await shop();
  const worker = health('invoice-generator');
  const pid = fleet.pids['invoice-generator'];
  const blocker = new pg.Client(fleet.databaseUrl);
  await blocker.connect();
  await blocker.query('begin');
  await blocker.query('select from companies where id = $1 for update', [company.id]);
  const accepted = await org.request('POST', '/v1/invoices', invoiceFor(company, 100), ASYNC);
  const waiting =
    "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
  await eventually(async () => (await fleet.sql(waiting)).length > 0);
  process.kill(pid, 'SIGTERM');
  const refusal = await eventually(() =>
    worker.request('GET', '/readyz').then((one) => one.status === 503 && one),
  );
  expect(refusal.body).toMatchObject({ ready: false, taking_work: false });
  await blocker.end();
  expect((await org.follow(accepted.headers.get('location'))).number).toBe('INV-000001');
  await eventually(() => (fleet.pids['invoice-generator'] ?? pid) !== pid);
  const own = fleet
    .logs('invoice-generator')
    .split('\n')
    .filter((line) => line.includes(`"pid":${pid},`));
  expect(own.slice(-3).map((line) => JSON.parse(line))).toMatchObject([
    { msg: 'finishing the work in hand' },
    { msg: 'job done', job_id: accepted.body.id },
    { msg: 'stopped' },
  ]);
  await eventually(() => worker.get('/readyz'));
});

test('a repeat after its answer was pruned is refused, and never carried out again', async () => {
  const { org, company } = await shop();
  const send = async (amount: number) => {
    const command = await org.request('POST', '/v1/invoices', invoiceFor(company, amount), {
      'idempotency-key': 'a',
      prefer: 'wait=60',
    });
    const direct = await org.request(
      'POST',
      '/v1/locations',
      { name: `Pier ${amount}` },
      { 'idempotency-key': 'b' },
    );
    return [command, direct].map(({ status, body }) => body.code ?? status);
  };
  expect(await send(100)).toEqual([201, 201]);
  await fleet.sql(
    "update jobs set finished_at = finished_at - interval '35 days' where finished_at is not null",
  );
  await fleet.setClock('2031-03-04T09:05:00Z');
  await fleet.settle();
  expect(await send(100)).toEqual(['idempotency_key_expired', 'idempotency_key_expired']);
  expect(await send(200)).toEqual(['idempotency_key_reused', 'idempotency_key_reused']);
  expect([(await org.list('/v1/invoices')).length, (await org.list('/v1/locations')).length]).toEqual([1, 1]);
  const kept = await fleet.sql(
    "select payload, result from jobs where status <> 'pending' and created_at < '2031-03-04'",
  );
  expect(kept).toEqual([
    { payload: {}, result: null },
    { payload: {}, result: null },
  ]);
});

test('nothing is ready while the database takes no writes, though all is alive', async () => {
  const name = new URL(fleet.databaseUrl).pathname.slice(1);
  await fleet.sql(`alter database ${name} set default_transaction_read_only = on`);
  await fleet.sql(
    'select pg_terminate_backend(pid) from pg_stat_activity where datname = $1 and pid <> pg_backend_pid()',
    [name],
  );
  for (const api of [fleet.anonymous, health('notifier')]) {
    await eventually(async () => (await api.request('GET', '/healthz')).status === 200);
    expect(await api.request('GET', '/readyz')).toMatchObject({ status: 503, body: { database: false } });
  }
  expect(await metrics()).toMatchObject({ 'tieout_store_up{store="database"}': 0 });
});
