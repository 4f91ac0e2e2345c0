import { invalid } from '@tieout/contracts';
import { collectDueInvoices, emailCustomers } from '@tieout/contracts/follow-ups';
import { type IsoDate, sumOf, totalsOf } from '@tieout/money';
import { must, rulesFor, type Tx } from '@tieout/runtime';
import { type JsonObject, type LineRecord, newId, newToken, recordset } from '@tieout/schema';
import { sql } from 'kysely';
import type { AllocationTarget } from './allocations.ts';
import { applyCredit } from './apply-credit.ts';
import { post, saleMoves } from './ledger.ts';
import { asLine, invoiceLines } from './lines.ts';
import { type Company, type Invoice, lockCompanies } from './lock.ts';
import { takeNumbers } from './numbers.ts';
import { buyerOf, sellerOf } from './parties.ts';
import { assertStatus, emitInvoiceEvent, type InvoiceSummary } from './status.ts';

export interface NewInvoice {
  id?: string;
  kind: Invoice['kind'];
  company_id: string;
  location_id: string | null;
  currency: string;
  prices_include_tax: boolean;
  lines: readonly LineRecord[];
  issue_date: IsoDate;
  due_date: IsoDate;
  draft?: boolean;
  /** Opening and imported invoices keep their own number, and stand outside our series. */
  number?: string | null;
  period_start?: IsoDate | null;
  period_end?: IsoDate | null;
  reference?: string | null;
  memo?: string | null;
  billing_run_id?: string | null;
  import_id?: string | null;
  external_id?: string | null;
  external?: JsonObject | null;
}

type Issued = InvoiceSummary & AllocationTarget & Pick<Invoice, 'kind' | 'issue_date' | 'due_date'>;

export function isFromElsewhere({ kind }: Pick<Invoice, 'kind'>): boolean {
  return kind === 'opening' || kind === 'imported';
}

/** An invoice's totals. Tips stand apart from the subtotal. */
export function invoiceTotals(lines: readonly LineRecord[]) {
  const totals = totalsOf(lines);
  if (totals.total_minor < 0)
    throw invalid('lines', 'the total must not be negative; issue a credit note instead');
  const tips_minor = sumOf(lines, (line) => (line.kind === 'tip' ? line.net_minor : 0));
  return { ...totals, subtotal_minor: totals.subtotal_minor - tips_minor, tips_minor };
}

export function lineRows(invoice_id: string, lines: readonly LineRecord[]) {
  return lines.map((line, position) => Object.assign(asLine(line), { invoice_id, position }));
}

/** What an invoice gains, apart from its number, on being issued. */
function onIssue(tx: Tx, company: Company, total_minor: number) {
  return {
    status: total_minor === 0 ? ('paid' as const) : ('open' as const),
    paid_at: total_minor === 0 ? tx.now : null,
    seller: sellerOf(tx.organization),
    buyer: buyerOf(company),
    payment_token: newToken(),
  };
}

function postSale(
  tx: Tx,
  { id, company_id, currency, issue_date }: Pick<Invoice, 'id' | 'company_id' | 'currency' | 'issue_date'>,
  lines: readonly LineRecord[],
): void {
  post(
    tx,
    { kind: 'invoice', source_id: id, company_id, currency, date: issue_date },
    saleMoves('ACCOUNTS_RECEIVABLE', lines),
  );
}

/** Makes any number of invoices, issued or draft, in a fixed number of statements. Gives their ids in order. */
export async function createInvoices(tx: Tx, invoices: readonly NewInvoice[]): Promise<string[]> {
  if (invoices.length === 0) return [];
  const companies = await lockCompanies(
    tx,
    invoices.map((invoice) => invoice.company_id),
  );
  const made = invoices.map(({ lines, draft, ...invoice }) => {
    const totals = invoiceTotals(lines);
    const company = must(companies.get(invoice.company_id));
    const state = draft ? { status: 'draft' as const } : onIssue(tx, company, totals.total_minor);
    const own = { id: invoice.id ?? newId('inv'), number: invoice.number ?? null, created_at: tx.now };
    // Spreading several objects into one takes many times as long.
    return { row: Object.assign(invoice, own, totals, state), lines };
  });
  for (const { row, lines } of made) {
    tx.hold('invoice_lines', lineRows(row.id, lines));
    if (row.status !== 'draft') postSale(tx, row, lines);
  }
  // In a batch, whatever shows no number is written first, so that the counter is held as briefly as can be.
  if (made.length > 1) await tx.flush();
  const toNumber = made.filter(({ row }) => row.status !== 'draft' && !isFromElsewhere(row));
  const numbers = await takeNumbers(tx, 'invoice', toNumber.length);
  for (const [index, { row }] of toNumber.entries()) Object.assign(row, numbers[index]);
  tx.hold(
    'invoices',
    made.map(({ row }) => row),
  );
  await tx.flush();

  const summaries = made.map(({ row }) => Object.assign(row, { due_minor: row.total_minor }));
  for (const invoice of summaries)
    if (invoice.status === 'draft') emitInvoiceEvent(tx, 'invoice.created', invoice);
  await afterIssue(
    tx,
    companies,
    summaries.filter((invoice) => invoice.status !== 'draft'),
  );
  return made.map(({ row }) => row.id);
}

export interface IssueOptions {
  /** The caller emails them itself, so `auto_send` must not. */
  emailed?: boolean;
}

/** Issues drafts in the order given, with the issue and due dates that the given rows carry. */
export async function finalizeInvoices(
  tx: Tx,
  drafts: readonly Invoice[],
  options: IssueOptions = {},
): Promise<void> {
  if (drafts.length === 0) return;
  for (const draft of drafts) assertStatus(draft, ['draft'], 'finalized');
  const companies = await lockCompanies(
    tx,
    drafts.map((draft) => draft.company_id),
  );
  const lines = await invoiceLines(
    tx,
    drafts.map((draft) => draft.id),
  );
  for (const draft of drafts) postSale(tx, draft, lines.get(draft.id) ?? []);
  const numbers = await takeNumbers(tx, 'invoice', drafts.length);
  const issued = drafts.map((draft, index) => ({
    ...draft,
    ...onIssue(tx, must(companies.get(draft.company_id)), draft.total_minor),
    ...numbers[index],
  }));
  await sql`update invoices
    set (status, paid_at, seller, buyer, payment_token, number, series_number, issue_date, due_date) =
      (new.status, new.paid_at, new.seller, new.buyer, new.payment_token, new.number, new.series_number,
        new.issue_date, new.due_date)
    from ${recordset('invoices', issued)} new
    where invoices.organization_id = ${tx.organization.id} and invoices.id = new.id`.execute(tx.db);
  await afterIssue(tx, companies, issued, options);
}

async function afterIssue(
  tx: Tx,
  companies: ReadonlyMap<string, Company>,
  invoices: readonly Issued[],
  { emailed }: IssueOptions = {},
): Promise<void> {
  const { settings } = tx.organization;
  const toSend: string[] = [];
  let collect = false;
  for (const invoice of invoices) {
    const { id, company_id, kind } = invoice;
    emitInvoiceEvent(tx, 'invoice.finalized', invoice);
    if (invoice.status === 'paid') emitInvoiceEvent(tx, 'invoice.paid', invoice);
    const rules = rulesFor(tx.organization, must(companies.get(company_id)));
    if (kind === 'imported' ? settings.send_imported_invoices : rules.auto_send && kind !== 'opening')
      toSend.push(id);
    collect ||= rules.auto_collect && invoice.due_date <= tx.today;
  }
  const ours = invoices.filter((invoice) => !isFromElsewhere(invoice));
  if (ours.length > 0) await applyCredit(tx, ours);
  tx.changed(invoices.map((invoice) => invoice.id));
  if (toSend.length > 0 && !emailed) tx.enqueue(emailCustomers, { template: 'invoice', ids: toSend });
  if (collect) tx.enqueue(collectDueInvoices, {});
}
