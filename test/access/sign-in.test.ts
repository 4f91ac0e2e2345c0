import { Api } from '../support/api.ts';
import { runCli } from '../support/cli.ts';
import { useFleet } from '../support/fleet.ts';
import { followLink, signInAs, switchTo, tokenIn } from '../support/people.ts';

const fleet = useFleet({ now: '2027-03-01T09:00:00Z', only: ['notifier'] });

const statusOf = async (api: Api, path = '/v1/me') => (await api.request('GET', path)).status;

async function lastMail(to: string) {
  await fleet.settle();
  return (await fleet.mail(to)).at(-1);
}

async function askForLink(email: string, wish = {}): Promise<string> {
  await fleet.anonymous.post('/v1/sign-in', { email, ...wish });
  return (await lastMail(email.toLowerCase())).text;
}

test('an invitation signs in once, survives a mail scanner, and leaves no token behind', async () => {
  const org = await fleet.createOrganization({ settings: { brand_color: '#112233' } });
  const company = await org.post('/v1/companies', { name: 'Kelp & Co' });
  const invitation = { email: 'Member@Kelp.example', role: 'company_member', company_id: company.id };
  const user = await org.post('/v1/users', invitation);
  expect(user).toMatchObject({ email: 'member@kelp.example', status: 'invited', company_name: 'Kelp & Co' });

  const { text } = await lastMail('member@kelp.example');
  const link = `${fleet.url}/portal/sign-in#token=${tokenIn(text)}`;
  expect(text).toContain(link);
  await fetch(link);
  const post = () => fleet.anonymous.request('POST', '/v1/sessions', { token: tokenIn(text) });
  const replies = await Promise.all([post(), post(), post()]);
  expect(replies.map(({ status }) => status).sort()).toEqual([201, 401, 401]);

  const { headers, body } = replies.find(({ status }) => status === 201) ?? replies[0];
  const [cookie] = headers.getSetCookie();
  expect(cookie).toMatch(/; HttpOnly; SameSite=Lax$/);
  expect(body).toMatchObject({
    role: 'company_member',
    organization: { id: org.id, brand_color: '#112233' },
    company: { id: company.id, client_account_id: company.client_account_id },
  });
  expect((await org.get(`/v1/users/${user.id}`)).status).toBe('active');
  const kept = JSON.stringify(
    await fleet.sql('select (select json_agg(j) from jobs j), (select json_agg(s) from sessions s) s'),
  );
  for (const secret of [tokenIn(text), cookie.split(/[=;]/)[1]])
    expect(kept + fleet.logs()).not.toContain(secret);
});

test('asking for a link answers alike for any address, and is limited', async () => {
  const org = await fleet.createOrganization();
  await org.post('/v1/users', { email: 'known@a.example', role: 'operator_admin', send_invitation: false });
  const answersFor = async (email: string) => {
    const answers = [];
    for (let count = 0; count < 6; count++) {
      const { status, body } = await fleet.anonymous.request('POST', '/v1/sign-in', { email });
      answers.push([status, body.accepted ?? body.code]);
    }
    return answers;
  };
  const expected = [...Array(5).fill([200, true]), [429, 'rate_limited']];
  expect(await answersFor('known@a.example')).toEqual(expected);
  expect(await answersFor('stranger@a.example')).toEqual(expected);
  await fleet.settle();
  expect(await fleet.mail('known@a.example')).toHaveLength(5);
  expect(await fleet.mail('stranger@a.example')).toHaveLength(0);
});

test("a cookie alone cannot write, and another site's form cannot sign a visitor in", async () => {
  const org = await fleet.createOrganization();
  const admin = await signInAs(org, 'admin@csrf.example', 'operator_admin');
  const cookieOnly = new Api(fleet.url, undefined, { cookie: admin.cookie });
  expect(await statusOf(cookieOnly, '/v1/companies')).toBe(200);
  await expect(cookieOnly.post('/v1/companies', { name: 'A' })).rejects.toMatchObject({
    code: 'csrf_token_invalid',
  });
  expect((await admin.post('/v1/companies', { name: 'A' })).name).toBe('A');

  const { url } = await org.post(`/v1/users/${admin.id}/sign-in-link`);
  const asForm = { 'content-type': 'text/plain' };
  expect(
    (await fleet.anonymous.request('POST', '/v1/sessions', { token: tokenIn(url) }, asForm)).status,
  ).toBe(415);
});

test('one person moves between their places, and a tab left behind cannot write', async () => {
  const email = 'both@places.example';
  const [first, second, strangers] = await Promise.all(
    ['A', 'B', 'C'].map((name) => fleet.createOrganization({ name })),
  );
  const company = await second.post('/v1/companies', { name: 'Kelp' });
  const confined = await signInAs(first, email, 'operator_admin');
  await signInAs(second, email, 'company_admin', company.id);
  const elsewhere = { organization_id: second.id, company_id: company.id };

  // The first organization made that link itself, so it must not open the second.
  expect(confined.me.places).toHaveLength(1);
  await expect(switchTo(confined, elsewhere)).rejects.toMatchObject({ status: 404 });

  expect(await askForLink(email, { app: 'portal' })).toContain('/portal/sign-in#');
  const operator = await followLink(fleet, await askForLink('BOTH@places.example'));
  expect(operator.me.places.map((place) => [place.organization_name, place.role])).toEqual([
    ['A', 'operator_admin'],
    ['B', 'company_admin'],
  ]);
  for (const organization_id of [strangers.id, second.id])
    await expect(switchTo(operator, { organization_id })).rejects.toMatchObject({ status: 404 });
  const customer = await switchTo(operator, elsewhere);
  expect(customer.me).toMatchObject({ role: 'company_admin', company: { id: company.id } });
  expect(await statusOf(customer, '/v1/settings')).toBe(403);
  await expect(operator.post('/v1/sign-out')).rejects.toMatchObject({ code: 'csrf_token_invalid' });

  await customer.post('/v1/sign-out', { everywhere: true });
  expect([await statusOf(customer), await statusOf(confined)]).toEqual([401, 401]);
});

test('a change of role, removal and signing out take effect at once', async () => {
  const org = await fleet.createOrganization();
  const owner = await signInAs(org, 'owner@end.example', 'operator_admin');
  await expect(owner.delete(`/v1/users/${owner.id}`)).rejects.toMatchObject({ code: 'last_admin' });
  const second = await signInAs(owner, 'second@end.example', 'operator_admin');
  const unused = await owner.post(`/v1/users/${second.id}/sign-in-link`);

  await owner.patch(`/v1/users/${second.id}`, { role: 'operator_read_only' });
  await expect(second.post('/v1/companies', { name: 'A' })).rejects.toMatchObject({ code: 'forbidden' });
  await owner.delete(`/v1/users/${second.id}`);
  expect(await statusOf(second)).toBe(401);
  await expect(followLink(fleet, unused.url)).rejects.toThrow('link_invalid');
  await owner.post('/v1/sign-out');
  expect(await statusOf(owner)).toBe(401);
});

test('a company admin invites colleagues, and can raise nobody above the company', async () => {
  const org = await fleet.createOrganization();
  const company = await org.post('/v1/companies', { name: 'Kelp' });
  await signInAs(org, 'operator@kelp.example', 'operator_admin');
  const admin = await signInAs(org, 'admin@kelp.example', 'company_admin', company.id);
  const invitation = { email: 'new@kelp.example', role: 'company_member' };
  expect((await admin.post('/v1/users', invitation)).company_id).toBe(company.id);
  await expect(admin.post('/v1/users', invitation)).rejects.toMatchObject({ code: 'already_exists' });
  const raise = { role: 'operator_admin' };
  await expect(admin.post('/v1/users', { ...invitation, ...raise })).rejects.toMatchObject({ status: 403 });
  await expect(admin.patch(`/v1/users/${admin.id}`, raise)).rejects.toMatchObject({ status: 403 });
  expect((await admin.list('/v1/users')).map(({ email }) => email)).toEqual([
    'new@kelp.example',
    'admin@kelp.example',
  ]);
  await expect(org.post('/v1/users', invitation)).rejects.toMatchObject({ problem: { field: 'company_id' } });
});

test('the command makes the first platform admin, whose acts the audit log shows', async () => {
  const org = await fleet.createOrganization();
  const env = { TIEOUT_URL: fleet.url, TIEOUT_ADMIN_KEY: fleet.adminKey };
  const { stdout } = await runCli(['login-link', 'host@platform.example', '--role', 'platform_admin'], env);
  const outside = await followLink(fleet, stdout);
  expect(outside.me).toMatchObject({ role: 'platform_admin', organization: null });
  const host = await switchTo(outside, { organization_id: org.id });
  await host.post('/v1/locations', { name: 'Pier' });
  await fleet.admin.post('/v1/companies', { name: 'Kelp' }, { 'tieout-organization': org.id });

  const entries = (await org.list('/v1/audit-log')).slice(0, 3);
  expect(entries.map(({ action, actor }) => [action, actor.role, actor.name ?? actor.type])).toEqual([
    ['company.create', 'platform_admin', 'admin_key'],
    ['location.create', 'platform_admin', 'host@platform.example'],
    ['user.sign_in', 'platform_admin', 'host@platform.example'],
  ]);
  const [person] = await fleet.admin.list('/v1/platform-admins');
  await fleet.admin.delete(`/v1/platform-admins/${person.id}`);
  expect(await statusOf(host)).toBe(401);
});

test("with an organization's key, the command prints a link for its own users only", async () => {
  const org = await fleet.createOrganization();
  const run = (...flags: string[]) =>
    runCli(['login-link', 'owner@cli.example', ...flags], { TIEOUT_URL: fleet.url, TIEOUT_API_KEY: org.key });
  expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining('Add --role') });
  const { me } = await followLink(fleet, (await run('--role', 'operator_admin')).stdout);
  expect(me).toMatchObject({ role: 'operator_admin', organization: { id: org.id } });
});

test('a key is shown once, acts in its own organization, and stops when revoked', async () => {
  const [org, other] = await Promise.all([fleet.createOrganization(), fleet.createOrganization()]);
  const { api_key, ...made } = await org.post('/v1/api-keys', { name: 'Reports', read_only: true });
  expect(made).toMatchObject({ name: 'Reports', last_four: api_key.slice(-4), revoked_at: null });
  expect(await org.get(`/v1/api-keys/${made.id}`)).toEqual(made);
  expect(JSON.stringify(await org.list('/v1/audit-log'))).not.toContain(api_key);
  const reader = new Api(fleet.url, api_key);
  expect(await statusOf(reader, '/v1/invoices')).toBe(200);
  await expect(reader.get('/v1/companies', { 'tieout-organization': other.id })).rejects.toMatchObject({
    status: 404,
  });
  await org.delete(`/v1/api-keys/${made.id}`);
  expect(await statusOf(reader)).toBe(401);
});

test('a link lasts 15 minutes and a session 30 days', async () => {
  const org = await fleet.createOrganization();
  const person = await signInAs(org, 'late@time.example', 'operator_admin');
  await fleet.setClock('2027-03-02T09:00:00Z');
  const mail = await askForLink('late@time.example');
  await fleet.setClock('2027-03-02T09:20:00Z');
  await expect(followLink(fleet, mail)).rejects.toThrow('link_invalid');
  await fleet.setClock('2027-03-30T09:00:00Z');
  expect(await statusOf(person)).toBe(200);
  await fleet.setClock('2027-04-02T09:00:00Z');
  expect(await statusOf(person)).toBe(401);
  await fleet.settle();
  expect(await fleet.sql('select from sessions union all select from sign_in_links')).toEqual([]);
});
