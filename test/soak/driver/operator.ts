import type { Json } from '../../support/api.ts';
import type { Story, Visit } from './business.ts';
import { someCompany } from './members.ts';

export function someLines({ random }: Visit): Json[] {
  return Array.from({ length: random.int(1, 3) }, () => ({
    description: 'Meeting room',
    quantity: random.pick([1, 1, 2, 1.5, 0.25]),
    unit_amount_minor: random.int(1000, 60_000),
    tax_code: random.pick(['TAX', 'TAX', 'NONE']),
  }));
}

export async function raiseInvoice(visit: Visit, companyId?: string): Promise<Json> {
  const company_id = companyId ?? (await someCompany(visit)).id;
  const draft = visit.random.chance(0.1);
  const body = (tag) => ({ company_id, reference: tag, lines: someLines(visit), draft });
  let invoice = await visit.write('invoice.create', 'POST /v1/invoices', body);
  if (invoice && draft)
    invoice = await visit.write('invoice.finalize', `POST /v1/invoices/${invoice.id}/finalize`);
  if (!invoice) throw new Error('A new invoice was refused');
  visit.business.invoices.push(invoice);
  return invoice;
}

/** An invoice as it stands now: a new one, or one that others may be working on too. */
export async function someInvoice(visit: Visit): Promise<Json> {
  const known = visit.random.chance(0.6) && visit.random.recent(visit.business.invoices, 30);
  if (!known) return raiseInvoice(visit);
  const invoice = await visit.read(`/v1/invoices/${known.id}`);
  return invoice.amount_due_minor > 0 || visit.random.chance(0.3) ? invoice : raiseInvoice(visit);
}

async function act(visit: Visit, verb: string, body?: (tag: string) => object): Promise<Json> {
  const { id } = await someInvoice(visit);
  return visit.write(`invoice.${verb}`, `POST /v1/invoices/${id}/${verb}`, body);
}

const markPaid: Story = async (visit) => {
  const { random } = visit;
  const { id, amount_due_minor: due } = await someInvoice(visit);
  const amount_minor = random.chance(0.6) && due > 0 ? due : random.int(100, 5000);
  const paid = await visit.write('invoice.mark-paid', `POST /v1/invoices/${id}/mark-paid`, (tag) => ({
    amount_minor,
    method: 'bank_transfer',
    reference: tag,
    keep_rest_as_credit: random.chance(0.3),
  }));
  if (!paid || !random.chance(0.15)) return;
  const { data } = await visit.read(`/v1/payments?invoice_id=${id}`);
  if (data[0]) await visit.write('payment.delete', `DELETE /v1/payments/${data[0].id}`);
};

const writeOff: Story = async (visit) => {
  const invoice = await act(visit, 'write-off');
  if (invoice && visit.random.chance(0.3))
    await visit.write('invoice.reverse-write-off', `POST /v1/invoices/${invoice.id}/reverse-write-off`);
};

const credit: Story = async (visit) => {
  const { random } = visit;
  const { id: invoice_id, company_id } = await someInvoice(visit);
  const what = random.chance(0.7)
    ? { invoice_id, amount_minor: random.int(100, 3000) }
    : { company_id, lines: someLines(visit).slice(0, 1) };
  const note = await visit.write('credit-note.create', 'POST /v1/credit-notes', (reason) => ({
    ...what,
    reason,
  }));
  if (note && random.chance(0.15))
    await visit.write('credit-note.void', `POST /v1/credit-notes/${note.id}/void`);
};

const merge: Story = async (visit) => {
  const first = await someInvoice(visit);
  const second = await raiseInvoice(visit, first.company_id);
  const merged = await visit.write('invoice.merge', 'POST /v1/invoices/merge', {
    invoice_ids: [first.id, second.id],
  });
  if (merged) visit.business.invoices.push(merged);
};

const quote: Story = async (visit) => {
  const { id: company_id } = await someCompany(visit);
  const body = (tag) => ({ company_id, memo: tag, lines: someLines(visit) });
  const made = await visit.write('quote.create', 'POST /v1/quotes', body);
  if (made && visit.random.chance(0.5))
    await visit.write('quote.accept', `POST /v1/quotes/${made.id}/accept`);
};

export async function somePayment(visit: Visit): Promise<Json> {
  return visit.random.pick((await visit.read('/v1/payments?limit=10')).data);
}

const refund: Story = async (visit) => {
  const payment = await somePayment(visit);
  if (!payment) return;
  const part = visit.random.chance(0.75) && { amount_minor: visit.random.int(50, 900) };
  await visit.write('payment.refund', `POST /v1/payments/${payment.id}/refund`, (reason) => ({
    ...part,
    reason,
  }));
};

const browse: Story = async (visit) => {
  const { id } = await someCompany(visit);
  await visit.read(`/v1/companies/${id}`);
  await visit.read(`/v1/memberships?company_id=${id}&limit=5`);
  const { data } = await visit.read(`/v1/invoices?company_id=${id}&limit=5`);
  if (data[0]) await visit.read(`/v1/invoices/${data[0].id}`);
  await visit.read(`/v1/payments?company_id=${id}&limit=5`);
};

export const OPERATOR_STORIES: [number, Story][] = [
  [4, markPaid],
  [2, (visit) => act(visit, 'void', (reason) => ({ reason, rebill: visit.random.chance(0.6) }))],
  [1.5, (visit) => act(visit, 'adjust', (reason) => ({ reason, lines: someLines(visit) }))],
  [0.5, (visit) => act(visit, 'send', (tag) => ({ to: `${tag}@${visit.business.api.id.slice(4)}.example` }))],
  [0.5, (visit) => act(visit, 'apply-credit')],
  [1, writeOff],
  [2, credit],
  [0.7, merge],
  [1.5, quote],
  [3, refund],
  [75, browse],
];
