import { Api, eventually } from '../support/api.ts';
import { spawnCli } from '../support/cli.ts';
import { blankDatabase } from '../support/servers.ts';
import { MONTHS, sum } from './model/books.ts';
import { coworking } from './model/coworking.ts';
import { gym } from './model/gym.ts';
import { saas } from './model/saas.ts';

const LIMIT_MS = 900_000;

async function reportedMonths(api: Api) {
  const revenue = await api.get('/v1/reports/revenue?from=2027-01-01&to=2027-12-31');
  const months = [];
  for (const [index, { first, last }] of MONTHS.entries()) {
    const [flow] = (await api.get(`/v1/reports/summary?from=${first}&to=${last}`)).figures;
    const tax = await api.get(`/v1/reports/tax?from=${first}&to=${last}`);
    months.push({
      month: first.slice(0, 7),
      invoiced: flow.invoiced_minor,
      tax: sum(tax.data.map((row) => row.tax_minor)),
      earned: revenue.data[index].earned_minor,
      deferred: revenue.data[index].deferred_minor,
      collected: flow.collected_minor,
    });
  }
  return months;
}

/** The first run's invoices and their total, which the business's page in the manual quotes. */
async function billedOn(api: Api, day: string) {
  const invoices = await api.list(`/v1/invoices?from=${day}&to=${day}`);
  return [invoices.length, sum(invoices.map(({ total_minor }) => total_minor))];
}

/** Runs the demo, holds its year against the model, and lets `inspect` look at what it leaves. */
async function liveThrough(business: string, expected, inspect: (api: Api, figures) => Promise<void>) {
  const database = await blankDatabase();
  const { child, output, ended, firstLine } = spawnCli(
    ['demo', '--business', business, '--json', '--port', '0'],
    { DATABASE_URL: database.url, REDIS_URL: database.redisUrl },
  );
  if (process.env.TEST_LOGS) child.stderr.on('data', (text) => process.stderr.write(text));
  try {
    const figures = JSON.parse(await firstLine());
    const [, key, url] = await eventually(() => /Bearer (\S+)" (\S+)\/v1\//.exec(output.stderr));
    const api = new Api(url, key);
    expect(await reportedMonths(api)).toEqual(expected);
    expect(output.stderr.match(/^\[\d+\/12\].*(\n {2}\D.*)*/gm)).toEqual(
      MONTHS.map(() => expect.stringMatching(/ is closed$/)),
    );
    expect((await api.get('/v1/reports/summary')).closed_through).toBe('2027-12-31');
    expect((await api.list('/v1/findings')).filter(({ status }) => status !== 'resolved')).toEqual([]);
    const invoiced = sum(expected.map((month) => month.invoiced));
    expect(figures).toMatchObject({
      invoiced_minor: invoiced,
      xero_invoiced_minor: invoiced,
      paid_out_minor: figures.collected_minor - figures.fees_minor - figures.refunded_minor,
      clearing_minor: 0,
      open_findings: 0,
    });
    await inspect(api, figures);
  } finally {
    child.kill();
    await ended;
    await database.drop();
  }
}

test(
  'a British coworking space closes a year of Bacs, deposits, notice and a price rise',
  () =>
    liveThrough('coworking', coworking(), async (api, figures) => {
      expect(await billedOn(api, '2027-01-01')).toEqual([10, 882271]);
      const { data } = await api.get('/v1/ledger/balances');
      // Held at the start: two offices and three desk tenants. Two joiners stay, and one of the offices leaves.
      const held = 2 * 150000 + 3 * 30000 + (30000 + 150000) - 150000;
      expect(data.find(({ account }) => account === 'DEPOSITS_HELD').balance_minor).toBe(-held);
      expect(figures.refunded_minor).toBe(30000);
      const methods = await api.list('/v1/payment-methods');
      expect(new Set(methods.map(({ type }) => type))).toEqual(new Set(['bacs_debit']));
    }),
  LIMIT_MS,
);

test(
  'an Australian gym closes a year of fortnightly dues, joining fees and pauses',
  () =>
    liveThrough('gym', gym(), async (api) => {
      expect(await billedOn(api, '2027-01-04')).toEqual([9, 42030]);
      expect(await api.list('/v1/invoices?status=unpaid')).toEqual([]);
    }),
  LIMIT_MS,
);

test(
  'a Belgian software firm closes a year of trials, meters, yearly plans and e-invoices',
  () =>
    liveThrough('saas', saas(), async (api) => {
      expect(await billedOn(api, '2027-01-01')).toEqual([6, 344201]);
      const companies = await api.list('/v1/companies');
      const belgian = companies.filter(({ address }) => address.country === 'BE').map(({ id }) => id);
      const invoices = (await api.list('/v1/invoices')).filter(({ kind }) => kind !== 'opening');
      const numbers = (some) => some.map(({ number }) => number);
      const toBelgians = invoices.filter(({ company_id }) => belgian.includes(company_id));
      expect(toBelgians.length).toBeGreaterThan(12);
      expect(numbers(invoices.filter(({ e_invoiced_at }) => e_invoiced_at))).toEqual(numbers(toBelgians));
    }),
  LIMIT_MS,
);
