import fc from 'fast-check';
import { sumOf, timesQuantity } from '../amount.ts';
import { owedDayByDay, shift } from './testing/day-by-day.ts';
import { PaperBooks } from './testing/paper-books.ts';

const PLANS = { desk: 1, office: 1, suite: 3, floor: 12 };
const INTERVALS = { 1: 'month', 3: 'quarter', 12: 'year' };
const LAST_RUN = '2029-02-10';

const record = (model, options = {}) => fc.record(model, { noNullPrototype: true, ...options });
const date = fc.integer({ min: 0, max: 420 }).map((days) => shift('2027-11-01', days));
const price = fc.oneof(fc.constant(10_003), fc.integer({ min: 0, max: 90_000 }));
const plan = fc.constantFrom(...Object.keys(PLANS));
const halves = fc.integer({ min: 1, max: 6 });
const location = fc.constantFrom(null, 'north');
const until = fc.option(date);
const discount = fc.oneof(
  fc.constant(null),
  record({ percent: fc.integer({ min: 1, max: 100 }), until }),
  record({ fixed: fc.integer({ min: 1, max: 20_000 }), until }),
);
const terms = { plan, price, halves, location, discount };
const joining = record({
  start: date,
  billedThrough: fc.option(date, { freq: 2 }),
  billingDay: fc.constantFrom(1, 1, 15, 29, 30, 31),
  terms: record(terms),
});
const who = fc.nat();
const commonSteps = [
  record({ run: date }),
  record({ run: date }),
  record({ who, date, change: record(terms, { requiredKeys: [] }) }),
  record({ who, end: fc.option(date) }),
  record({
    edit: record({ percent: fc.constantFrom('0', '15', '8.875'), code: fc.nat(2), gross: fc.boolean() }),
  }),
];
const stories = (...steps) =>
  record({
    joinings: fc.array(joining, { minLength: 1, maxLength: 3 }),
    steps: fc.array(fc.oneof(...commonSteps, ...steps), { maxLength: 25, size: 'max' }),
  });

const withMonths = (given) => (given.plan ? { ...given, months: PLANS[given.plan] } : given);

function engineTerms({ plan, price, halves, location, discount }) {
  const given = {
    plan_id: plan,
    interval: INTERVALS[PLANS[plan]],
    price_minor: price,
    quantity: halves && String(halves / 2),
    location_id: location,
  };
  if (discount === undefined) return given;
  return {
    ...given,
    discount_percent: discount?.percent ? String(discount.percent) : null,
    discount_fixed_minor: discount?.fixed ?? null,
    discount_end_date: discount?.until ?? null,
  };
}

function editSettings(books, { percent, code, gross }) {
  books.rules.taxPercentOn = () => percent;
  books.rules.prices_include_tax = gross;
  books.rules.codingOf = (id) => ({ tax_code: `T${(code + id.length) % 3}`, account_code: null });
}

/** Tells the story to the engine and to the model. After every run, a second one must make nothing. */
function play({ joinings, steps }) {
  const books = new PaperBooks();
  const models = joinings.map((given) => ({
    ...given,
    terms: withMonths(given.terms),
    end: null,
    changes: [],
  }));
  for (const { start, billedThrough, billingDay, terms } of joinings) {
    books.join({
      start_date: start,
      billed_through: billedThrough,
      billing_day: billingDay,
      ...engineTerms(terms),
    });
  }
  for (const step of [...steps, { run: LAST_RUN }]) {
    const index = step.who % models.length;
    if (step.run) {
      books.run(step.run);
      expect(books.run(step.run, 'all')).toEqual([]);
    } else if (step.edit) editSettings(books, step.edit);
    else if (step.change) {
      books.change(books.memberships[index], step.date, engineTerms(step.change));
      models[index].changes.push({ date: step.date, terms: withMonths(step.change) });
    } else if ('end' in step) {
      books.end(books.memberships[index], step.end);
      models[index].end = step.end;
    } else creditByHand(books, step);
  }
  return { books, owed: sumOf(models, (model) => owedDayByDay(model, LAST_RUN)) };
}

function creditByHand({ rules }, { who, percentLeft }) {
  const invoice = [...rules.creditable.keys()][who % rules.creditable.size];
  if (invoice) rules.creditable.set(invoice, Math.floor((rules.creditable.get(invoice) * percentLeft) / 100));
}

function billedAtListPrices(books) {
  return sumOf(books.documents, ({ lines, corrects_invoice_id }) => {
    const amount = sumOf(lines, (line) => line.amount_minor - line.discount_minor);
    return corrects_invoice_id ? -amount : amount;
  });
}

function expectNothingOverCredited(books) {
  for (const charge of books.charges.filter((row) => row.kind === 'charge')) {
    const family = books.charges.filter(
      (row) =>
        row.invoice_id === charge.invoice_id &&
        row.membership_id === charge.membership_id &&
        row.period_start === charge.period_start &&
        row.period_end === charge.period_end &&
        (row.undoes_revision ?? row.revision) === charge.revision,
    );
    expect(sumOf(family, (row) => row.amount_minor)).toBeGreaterThanOrEqual(0);
    expect(sumOf(family, (row) => row.tax_minor)).toBeGreaterThanOrEqual(0);
  }
  expect(Math.min(0, ...books.rules.creditable.values())).toBe(0);
}

const settings = { seed: 20270401, numRuns: Number(process.env.PROPERTY_RUNS ?? 150) };

test('whatever the order and timing of runs, invoices minus credit notes equal what is owed day by day', () => {
  const property = fc.property(stories(), (story) => {
    const { books, owed } = play(story);
    expect(billedAtListPrices(books)).toBe(owed);
    const lines = books.documents.flatMap((document) => document.lines);
    expect(
      lines.filter((line) => timesQuantity(line.unit_amount_minor, line.quantity) !== line.amount_minor),
    ).toEqual([]);

    for (const membership of books.memberships) books.end(membership, '2020-01-01');
    books.run(LAST_RUN);
    expect(books.total).toBe(0);
  });
  fc.assert(property, settings);
});

test('whatever is waived or refunded on the way, no run credits more than is left', () => {
  const byHand = record({ who, percentLeft: fc.constantFrom(0, 0, 30, 99) });
  const property = fc.property(stories(byHand), (story) => expectNothingOverCredited(play(story).books));
  fc.assert(property, settings);
});
