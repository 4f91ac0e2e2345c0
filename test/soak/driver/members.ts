import type { Json } from '../../support/api.ts';
import type { Story, Visit } from './business.ts';

/** How far ahead an operator dates anything. The last billing run lies beyond it. */
export const FURTHEST_DAYS = 10;

async function addMembership(visit: Visit, company: Json): Promise<void> {
  const { business, random } = visit;
  const made = await visit.write('membership.create', 'POST /v1/memberships', (tag) => ({
    company_id: company.id,
    plan_id: random.pick(business.plans).id,
    location_id: random.pick(business.locations).id,
    member_name: tag,
    start_date: business.date(random.int(-35, FURTHEST_DAYS)),
    quantity: random.int(1, 4),
    ...(random.chance(0.3) && { billing_day: random.pick([1, 15, 29, 30, 31]) }),
  }));
  if (made) business.memberships.push({ id: made.id, start_date: made.start_date });
}

export async function signUp(visit: Visit): Promise<Json> {
  const company = await visit.write('company.create', 'POST /v1/companies', (tag) => ({
    name: `Member ${tag}`,
    external_id: tag,
    ...(visit.random.chance(0.04) && { email: `${tag}@members.example` }),
  }));
  if (!company) throw new Error('A new company was refused');
  visit.business.companies.push({ id: company.id });
  await addMembership(visit, company);
  return company;
}

export async function someCompany(visit: Visit): Promise<Json> {
  const { business, random } = visit;
  const { companies } = business;
  return (random.chance(0.5) ? random.recent(companies) : random.pick(companies)) ?? signUp(visit);
}

/** One actor at a time changes a membership, so the journal has its changes in their true order. */
async function withMembership(visit: Visit, change: (id: string, date: string) => Promise<unknown>) {
  const { business, random } = visit;
  const [membership] = business.memberships.splice(random.int(0, business.memberships.length - 1), 1);
  if (!membership) return;
  const date = business.date(random.int(-40, FURTHEST_DAYS));
  await visit.read(`/v1/memberships/${membership.id}`);
  await change(membership.id, [date, membership.start_date].sort()[1]);
  business.memberships.push(membership);
}

const changeTerms: Story = (visit) =>
  withMembership(visit, (id, effective_date) =>
    visit.write('membership.change', `POST /v1/memberships/${id}/change`, {
      effective_date,
      quantity: visit.random.int(1, 5),
      price_minor: visit.random.int(5000, 90_000),
    }),
  );

const cancel: Story = (visit) =>
  withMembership(visit, (id, end_date) =>
    visit.write('membership.cancel', `POST /v1/memberships/${id}/cancel`, { end_date }),
  );

const addItem: Story = async (visit) => {
  const { id: company_id } = await someCompany(visit);
  await visit.write('item.create', 'POST /v1/invoice-items', (tag) => ({
    company_id,
    description: tag,
    quantity: 1,
    unit_amount_minor: visit.random.int(100, 9000),
    tax_code: 'TAX',
  }));
};

/** With no `external_id`, only the Idempotency-Key keeps a resent event from counting twice. */
const recordUsage: Story = async (visit) => {
  const { id: company_id } = await someCompany(visit);
  for (let events = visit.random.int(1, 4); events > 0; events--)
    await visit.write('usage.record', 'POST /v1/usage', { company_id, quantity: visit.random.int(1, 50) });
};

const runBilling: Story = async (visit) => {
  const run = await visit.write('billing.run', 'POST /v1/billing-runs');
  if (!run) return;
  const { data } = await visit.read(`/v1/invoices?billing_run_id=${run.id}&limit=20`);
  visit.business.invoices.push(...data);
};

export const MEMBER_STORIES: [number, Story][] = [
  [4, signUp],
  [2, async (visit) => addMembership(visit, await someCompany(visit))],
  [4, changeTerms],
  [2, cancel],
  [4, addItem],
  [24, recordUsage],
  [1.5, runBilling],
];
