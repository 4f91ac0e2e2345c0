import { once } from 'node:events';
import { createServer } from 'node:http';
import type { Locator } from 'playwright-core';
import { holdLock } from '../billing/support.ts';
import { eventually } from '../support/api.ts';
import { useBrowser } from '../support/browser.ts';
import { useFleet } from '../support/fleet.ts';
import { ASYNC, invoiceFor, payByCheckout } from './support.ts';

const fleet = useFleet({ now: '2031-03-03T09:05:00Z', env: { ALLOW_PRIVATE_WEBHOOKS: 'true' } });
const browser = useBrowser();

const API = '/admin/queues/api/queues';
const put = (path: string) => fleet.admin.request('PUT', `${API}/${path}`);

async function shown(queue: string, status = 'latest') {
  const { queues } = await fleet.admin.get(`${API}?activeQueue=${queue}&status=${status}&jobsPerPage=50`);
  return queues.find(({ name }) => name === queue);
}

async function gauge(series: string): Promise<number> {
  const lines: string[] = (await fleet.admin.get('/metrics')).split('\n');
  return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length));
}

async function shop(options = {}) {
  const org = await fleet.createOrganization(options);
  const company = await org.post('/v1/companies', { name: 'Kelp', email: 'ap@kelp.example' });
  const accept = async (amount: number, more = {}) =>
    (await org.request('POST', '/v1/invoices', { ...invoiceFor(company, amount), ...more }, ASYNC)).body.id;
  const audited = async (action: string) =>
    (await org.list(`/v1/audit-log?action=${action}`)).map((entry) => entry.object_id).sort();
  return { org, company, accept, audited };
}

test('the counts equal the stored work, which an operator can read, retry and discard', async () => {
  const { org, company, accept, audited } = await shop({ name: 'Pier Works' });
  await accept(100);
  await accept(100, { company_id: 'co_missing' });
  await fleet.sql('alter table invoices add constraint planted check (total_minor <> 666)');
  const parked = [
    await accept(666, { reference: `key sk_live_abc123 or ${fleet.adminKey}` }),
    await accept(666),
    await accept(666),
  ];
  await eventually(async () => (await org.list('/v1/jobs')).length === 3);

  // Four turns, the organization's share, get stuck on the lock. The rest wait, and one of those is put off.
  const release = await holdLock(fleet, 'select from companies where id = $1', company.id);
  const behind = [];
  for (let made = 0; made < 10; made++) behind.push(await accept(200));
  await fleet.sql("update jobs set run_at = run_at + interval '1 hour' where id = $1", [behind[9]]);
  const counts = { active: 4, waiting: 5, delayed: 1, failed: 3, completed: 2 };
  await eventually(async () => (await shown('invoice-generator')).counts.active === 4);
  expect((await shown('invoice-generator')).counts).toEqual(counts);
  expect(await gauge('tieout_work{queue="invoice-generator",state="waiting"}')).toBe(5);
  expect(
    await fleet.sql(
      "select status, count(*) from jobs where queue = 'invoice-generator' group by status order by status",
    ),
  ).toEqual([
    { status: 'done', count: 1 },
    { status: 'failed', count: 1 },
    { status: 'parked', count: 3 },
    { status: 'pending', count: 10 },
  ]);
  await release();

  const { jobs } = await shown('invoice-generator', 'failed');
  expect(jobs.find(({ id }) => id === parked[0])).toMatchObject({
    name: 'invoice.create, for Pier Works',
    attempts: 5,
    failedReason: expect.stringContaining('planted'),
    stacktrace: [expect.stringMatching(/\n +at /)],
    data: {
      organization_id: org.id,
      trace_id: expect.stringMatching(/^[0-9a-f]{32}$/),
      input: { reference: 'key [redacted] or [redacted]' },
    },
  });

  expect((await put(`invoice-generator/${behind[9]}/clean`)).status).toBe(409);
  expect((await put('invoice-generator/empty')).status).toBe(405);
  expect((await org.request('PUT', `${API}/invoice-generator/retry/failed`)).status).toBe(403);
  await fleet.sql('alter table invoices drop constraint planted');
  await put(`invoice-generator/${parked[0]}/clean`);
  await put(`invoice-generator/${behind[9]}/promote`);
  expect((await put('invoice-generator/retry/failed')).body.retried).toBe(2);
  await fleet.settle();
  const finished = { active: 0, waiting: 0, delayed: 0, failed: 0, completed: 15 };
  expect((await shown('invoice-generator')).counts).toEqual(finished);
  const ended = (await shown('invoice-generator', 'completed')).jobs;
  expect(parked.map((job) => ended.find(({ id }) => id === job))).toMatchObject([
    { attempts: 5, data: { error: expect.stringMatching(/^Discarded, .*planted/) } },
    { attempts: 6, isFailed: false, data: { error: expect.stringMatching(/^Done, .*planted/) } },
    { attempts: 6 },
  ]);
  expect((await org.request('GET', `/v1/commands/${parked[0]}`)).body.error.detail).toMatch(/discarded it$/);
  expect(await org.list('/v1/invoices')).toHaveLength(13);
  expect(await org.list('/v1/findings?status=open')).toEqual([]);
  expect(await audited('job.discard')).toEqual([parked[0]]);
  expect(await audited('job.retry')).toEqual([parked[1], parked[2], behind[9]].sort());
});

test("with the page's buttons an operator pauses, retries, discards and resumes", async () => {
  const { org, accept, audited } = await shop();
  await fleet.sql('alter table invoices add constraint planted check (total_minor <> 777)');
  const parked = [await accept(777), await accept(777), await accept(777), await accept(777)];
  await eventually(async () => (await org.list('/v1/jobs')).length === 4);
  await fleet.sql('alter table invoices drop constraint planted');

  const page = await browser.open({ httpCredentials: { username: 'admin', password: fleet.adminKey } });
  const open = (status: string) =>
    page.goto(`${fleet.url}/admin/queues/queue/invoice-generator?status=${status}`);
  const confirm = async (control: Locator) => {
    await control.click();
    const answered = page.waitForResponse((response) => response.request().method() === 'PUT');
    await page.getByRole('button', { name: 'Confirm' }).click();
    expect((await answered).status()).toBe(200);
    await page.getByRole('button', { name: 'Confirm' }).waitFor({ state: 'detached' });
  };
  // Bull Board's buttons for one job, and the one for its menu, are icons with no name.
  const buttonsOf = (id: string) =>
    page.locator('[class*=header-]', { hasText: id }).locator('[class*=jobActions] button');
  const fromMenu = async (name: string) => {
    await page.locator('main button[class*=trigger-]').first().click();
    await confirm(page.getByRole('menuitem', { name }));
  };
  await open('failed');
  await fromMenu('Pause');
  await confirm(buttonsOf(parked[0]).first());
  await buttonsOf(parked[0]).first().waitFor({ state: 'detached' });
  await confirm(buttonsOf(parked[1]).last());
  await buttonsOf(parked[1]).first().waitFor({ state: 'detached' });
  await confirm(page.getByRole('button', { name: 'Retry all' }));
  await fleet.settle();
  expect(await shown('invoice-generator')).toMatchObject({
    isPaused: true,
    counts: { waiting: 3, failed: 0 },
  });
  expect(await gauge('tieout_queue_paused{queue="invoice-generator"}')).toBe(1);

  await open('waiting');
  await page.getByText('invoice.create, for Harbour Works').first().waitFor();
  await fromMenu('Resume');
  await fleet.settle();
  expect(await org.list('/v1/invoices')).toHaveLength(3);
  expect(await audited('job.discard')).toEqual([parked[1]]);
  expect(await audited('job.retry')).toEqual([parked[0], parked[2], parked[3]].sort());
  expect(await fleet.admin.list('/v1/installation/audit-log')).toMatchObject([
    { action: 'queue.resume', object_id: 'invoice-generator', actor: { type: 'admin_key' } },
    { action: 'queue.pause', object_id: 'invoice-generator' },
  ]);
});

test('mail, webhook deliveries and Xero documents that wait for a retry are counted', async () => {
  const { org, company, audited } = await shop({ connect: true });
  let answer = 500;
  const receiver = createServer((_request, response) => response.writeHead(answer).end());
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${receiver.address().port}`;
  await org.post('/v1/webhook-endpoints', { url, event_types: ['invoice.finalized'] });
  await fleet.settle();
  await fleet.mailServer.post('/faults', { down: true });
  await fleet.xero.post('/faults', { error_rate: 1 });
  const invoice = await org.post('/v1/invoices', invoiceFor(company, 100));
  await org.post(`/v1/invoices/${invoice.id}/send`);

  const queues = ['mail', 'webhook-deliveries', 'xero-documents'];
  const unsent = async (queue: string) => {
    const { waiting, delayed, failed } = (await shown(queue)).counts;
    return waiting + delayed + failed;
  };
  const stored = (table: string, column: string) =>
    fleet.sql(`select from ${table} where organization_id = $1 and ${column} = 'pending'`, [org.id]);
  const rows = {
    mail: () => stored('emails', 'status'),
    'webhook-deliveries': () => stored('webhook_deliveries', 'status'),
    'xero-documents': () => stored('xero_documents', 'state'),
  };
  for (const queue of queues) {
    const retrying = await eventually(() => gauge(`tieout_jobs_retrying{queue="${queue}"}`));
    const { length } = await rows[queue]();
    expect([queue, retrying, await unsent(queue)]).toEqual([queue, length, length]);
    expect((await shown(queue)).jobs[0]).toMatchObject({
      failedReason: expect.stringMatching(/\w/),
      data: { organization_id: org.id },
    });
  }
  expect((await shown('xero-documents')).jobs.map(({ data }) => data.input.number)).toContain(invoice.number);

  // After its second failure a delivery waits for five minutes.
  await eventually(async () => (await shown('webhook-deliveries', 'delayed')).jobs[0]?.attempts === 2);
  await put('mail/pause');
  await eventually(async () => (await shown('notifier')).counts.active === 0);
  answer = 200;
  await fleet.mailServer.post('/faults', { down: false });
  await fleet.xero.post('/faults', { error_rate: 0 });
  for (const queue of queues) await put(`${queue}/promote`);
  for (const queue of queues.slice(1)) await eventually(async () => (await unsent(queue)) === 0);
  expect(await unsent('mail')).toBe(1);
  await put('mail/resume');
  await eventually(async () => (await fleet.mail('ap@kelp.example')).length === 1);
  expect(await audited('webhook_delivery.retry')).toHaveLength(1);
  receiver.close().closeAllConnections();
});

test('an invoice whose mail cannot be made is not sent, until the mail is retried', async () => {
  const { org, company, audited } = await shop();
  const { id } = await org.post('/v1/invoices', invoiceFor(company, 100));
  await put('mail/pause');
  await org.post(`/v1/invoices/${id}/send`);
  await fleet.settle();
  await fleet.sql('alter table invoice_lines rename to hidden');
  await put('mail/resume');
  const mail = await eventually(async () => (await shown('mail', 'failed')).jobs[0]);
  await fleet.sql('alter table hidden rename to invoice_lines');
  expect((await org.get(`/v1/invoices/${id}`)).sent_at).toBeNull();

  // The worker's pause stops its mail too, and a retry shows at once all the same.
  await put('notifier/pause');
  expect(await gauge('tieout_queue_paused{queue="mail"}')).toBe(1);
  expect((await put('mail/resume')).body.error).toBe(
    'mail is stopped because notifier is paused. Resume that',
  );
  expect((await put(`mail/${mail.id}/retry`)).status).toBe(200);
  expect((await put(`mail/${mail.id}/retry`)).status).toBe(409);
  await put('resume');
  await fleet.settle();
  expect((await org.get(`/v1/invoices/${id}`)).sent_at).toMatch(/^2031-03-03/);
  expect(await audited('email.retry')).toEqual([mail.id]);
});

test('a done task is listed although its row is gone, without its secrets or addresses', async () => {
  const { org } = await shop({ name: 'Quay Works' });
  const input = { token: 'hidden', to: 'ann@quay.example', note: 'n' };
  await fleet.sql(
    `insert into jobs (organization_id, id, kind, queue, name, lane, payload, attempts, last_error, run_at, created_at)
    values ($1, 'job_quay', 'task', 'notifier', 'email.send', 'quay', $2, 2, 'Timed out', '2031-03-03', '2031-03-03')`,
    [org.id, JSON.stringify(input)],
  );
  const isIt = ({ id }) => id === 'job_quay';
  const job = await eventually(async () => (await shown('notifier', 'completed')).jobs.find(isIt));
  expect(job).toMatchObject({
    name: 'email.send, for Quay Works',
    attempts: 3,
    data: {
      error: 'Done, after this error: Timed out',
      organization_id: org.id,
      input: { token: '[redacted]', to: '[address]', note: 'n' },
    },
  });
  expect(await fleet.sql("select from jobs where id = 'job_quay'")).toEqual([]);
  expect((await fleet.admin.get(`${API}/notifier/job_quay`)).status).toBe('completed');
});

test("a provider's event is shown with its organization", async () => {
  const { org, company } = await shop({ name: 'Dock Works', connect: true });
  const invoice = await org.post('/v1/invoices', invoiceFor(company, 1000));
  await payByCheckout(fleet, org, invoice);
  const event = await eventually(async () =>
    (await shown('payment-verifier', 'completed')).jobs.find(
      ({ name, data }) => name.startsWith('stripe.payment-event') && data.organization_id === org.id,
    ),
  );
  expect(event.name).toBe('stripe.payment-event, for Dock Works');
});

/** This moves the clock, so it comes last. */
test('nobody is reminded of an invoice whose mail was discarded, or still waits', async () => {
  const org = await fleet.createOrganization({ settings: { reminder_days: [1] } });
  const send = async (email: string) => {
    const company = await org.post('/v1/companies', { name: email, email });
    const invoice = await org.post('/v1/invoices', { ...invoiceFor(company, 5000), due_at: '2031-03-04' });
    await org.post(`/v1/invoices/${invoice.id}/send`);
    await fleet.settle();
    return { company, invoice };
  };
  await send('reached@kelp.example');
  const discarded = await send('ap@bad.invalid');
  await put('mail/clean/failed');
  await org.patch(`/v1/companies/${discarded.company.id}`, { email: 'mended@kelp.example' });
  await put('mail/pause');
  await send('waiting@kelp.example');

  await fleet.setClock('2031-03-06T12:05:00Z');
  await fleet.settle();
  await put('mail/resume');
  await fleet.settle();
  const mails = await org.list('/v1/emails?status=sent');
  expect(mails.map(({ to, template }) => `${to} ${template}`).sort()).toEqual([
    'reached@kelp.example invoice',
    'reached@kelp.example reminder',
    'waiting@kelp.example invoice',
  ]);
  const findings = await org.list('/v1/findings?status=open');
  expect(findings.find(({ kind }) => kind === 'overdue_never_sent').message).toMatch(
    new RegExp(`: ${discarded.invoice.number}$`),
  );
});
