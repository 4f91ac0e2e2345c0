import fc from 'fast-check';
import {
  type ModelMembership,
  owedDayByDay,
  shift,
} from '../../shared/money/src/billing/testing/day-by-day.ts';
import type { Json } from '../support/api.ts';
import { useFleet } from '../support/fleet.ts';
import { NOTHING, openShop, type Shop } from './support.ts';

const fleet = useFleet({ now: '2028-03-01T12:00:00Z', only: ['invoice-generator'] });

const STORIES = Number(process.env.BILLING_STORIES ?? 12);
const LAST_RUN = '2029-01-15';

const date = fc.integer({ min: 0, max: 270 }).map((days) => shift('2027-12-01', days));
const discount = fc.record(
  { percent: fc.integer({ min: 1, max: 100 }), until: date },
  { requiredKeys: ['percent'] },
);
const aspects = {
  price: fc.integer({ min: 0, max: 99_999 }),
  halves: fc.integer({ min: 1, max: 7 }),
  location: fc.constantFrom(null, 'North', 'South'),
  discount: fc.option(fc.oneof(discount, fc.record({ fixed: fc.integer({ min: 1, max: 9999 }) })), {
    freq: 2,
  }),
};
const months = fc.constantFrom(1, 1, 3, 12);
const joining = fc.record({
  start: date,
  billingDay: fc.constantFrom(1, 15, 29, 31),
  months,
  terms: fc.record(aspects),
});
const which = fc.nat(99);
const step = fc.oneof(
  { weight: 6, arbitrary: fc.record({ does: fc.constant('run'), date, twice: fc.boolean() }) },
  {
    weight: 5,
    arbitrary: fc.record({
      does: fc.constant('change'),
      which,
      date,
      terms: fc.record(aspects, { requiredKeys: [] }),
    }),
  },
  {
    weight: 1,
    arbitrary: fc.record({ does: fc.constant('switch'), which, date, months, price: aspects.price }),
  },
  { weight: 2, arbitrary: fc.record({ does: fc.constant('end'), which, date: fc.option(date) }) },
  {
    weight: 3,
    arbitrary: fc.record({ does: fc.constantFrom('undo', 'finalize', 'merge', 'toggleDrafts'), which }),
  },
);
const story = fc.record({
  drafts: fc.boolean(),
  joins: fc.array(joining, { minLength: 2, maxLength: 3 }),
  steps: fc.array(step, { minLength: 14, maxLength: 20 }),
});

/** Tells one story to the fleet and to the model. */
class Teller {
  readonly held: { id: string; model: ModelMembership }[] = [];

  constructor(
    private readonly shop: Shop,
    private readonly ids: Record<string, string>,
  ) {}

  private fieldsOf({ months, price, halves, location, discount }: Json) {
    const reduction = {
      discount_percent: discount?.percent ?? null,
      discount_minor: discount?.fixed,
      discount_end_date: discount?.until,
    };
    return {
      plan_id: this.ids[months],
      price_minor: price,
      quantity: halves && halves / 2,
      location_id: location && this.ids[location],
      ...(discount !== undefined && reduction),
    };
  }

  private async invoice(index: number, statuses: string[]) {
    const invoices = (await this.shop.invoices()).filter(({ status }) => statuses.includes(status));
    return { invoice: invoices[index % invoices.length], invoices };
  }

  async join({ start, billingDay, months, terms: given }: Json) {
    const terms = { ...given, months, plan: String(months) };
    if (terms.discount?.until < start) terms.discount = null;
    const { id } = await this.shop.join(start, { billing_day: billingDay, ...this.fieldsOf(terms) });
    this.held.push({ id, model: { start, billingDay, terms, end: null, billedThrough: null, changes: [] } });
  }

  async run({ date, twice }: Json) {
    const runs = await Promise.all(
      [date, ...(twice ? [shift(date, 20)] : [])].map((day) => this.shop.run(day)),
    );
    expect(runs.filter((run) => run.parked > 0)).toEqual([]);
  }

  async change({ which, date, terms }: Json) {
    const { id, model } = this.held[which % this.held.length];
    if (Object.keys(terms).length === 0 || date > (model.end ?? date)) return;
    await this.shop.change({ id }, date, this.fieldsOf(terms));
    model.changes.push({ date, terms });
  }

  switch({ which, date, months, price }: Json) {
    return this.change({ which, date, terms: { months, price, plan: String(months) } });
  }

  async end({ which, date }: Json) {
    const { id, model } = this.held[which % this.held.length];
    model.end = date && date < model.start ? shift(model.start, -1) : date;
    if (model.end) await this.shop.cancel({ id }, model.end);
    else await this.shop.org.patch(`/v1/memberships/${id}`, { end_date: null });
  }

  async undo({ which }: Json) {
    const { invoice } = await this.invoice(which, ['draft', 'open']);
    if (invoice?.status === 'draft') await this.shop.org.delete(`/v1/invoices/${invoice.id}`);
    else if (invoice)
      await this.shop.org.post(`/v1/invoices/${invoice.id}/void`, { reason: 'Wrong', rebill: true });
  }

  async finalize({ which }: Json) {
    const { invoice } = await this.invoice(which, ['draft']);
    if (invoice) await this.shop.org.post(`/v1/invoices/${invoice.id}/finalize`);
  }

  async merge({ which }: Json) {
    const { invoice, invoices } = await this.invoice(which, ['draft', 'open']);
    const other = invoices.find((one) => one !== invoice && one.location_id === invoice.location_id);
    if (other) await this.shop.org.post('/v1/invoices/merge', { invoice_ids: [invoice.id, other.id] });
  }

  async toggleDrafts({ which }: Json) {
    await this.shop.org.patch('/v1/settings', { auto_finalize: which % 2 === 0 });
  }
}

async function openTeller(drafts: boolean) {
  const settings = { auto_finalize: !drafts, default_tax_code: 'GST' };
  const shop = await openShop(fleet, { settings, tax_rates: [{ code: 'GST', percent: 12.5 }] });
  const ids: Record<string, string> = { 1: shop.plan.id };
  for (const [length, interval] of [
    [3, 'quarter'],
    [12, 'year'],
  ])
    ids[length] = (await shop.addPlan(`A ${interval}`, 1, { interval })).id;
  for (const name of ['North', 'South']) ids[name] = (await shop.org.post('/v1/locations', { name })).id;
  return { shop, teller: new Teller(shop, ids) };
}

const beforeTax = (documents: Json[]) =>
  documents
    .filter(({ status }) => status !== 'void')
    .reduce((sum, one) => sum + one.total_minor - one.tax_minor, 0);

test.concurrent.each(fc.sample(story, { seed: 20_271_201, numRuns: STORIES, unbiased: true }))(
  'invoices minus credit notes equal what is owed day by day, whatever the order of runs (story %#)',
  async ({ drafts, joins, steps }) => {
    const { shop, teller } = await openTeller(drafts);
    for (const join of joins) await teller.join(join);
    for (const next of steps) await teller[next.does](next);
    await teller.run({ date: LAST_RUN });

    const owed = teller.held.reduce((sum, { model }) => sum + owedDayByDay(model, LAST_RUN), 0);
    expect(beforeTax(await shop.invoices()) - beforeTax(await shop.creditNotes())).toBe(owed);
    await fleet.sql(
      'update memberships set changed_from = start_date, settled_before = null where organization_id = $1',
      [shop.org.id],
    );
    expect(await shop.run(LAST_RUN)).toMatchObject(NOTHING);
  },
);
