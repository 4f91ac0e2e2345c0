import type { Json } from '../../support/api.ts';
import { cents, standing } from '../support.ts';
import type { Scene } from './actions.ts';

const repeated = (values: string[]) => values.filter((value, index) => values.indexOf(value) !== index);
const sum = (amounts: number[]) => amounts.reduce((total, amount) => total + amount, 0);

function doubles(books: Json, payments: Json[]): string[] {
  const marks = ['CreditNotes', 'Payments', 'BankTransactions', 'BankTransfers']
    .flatMap((list) => standing(books[list]))
    .filter(({ Type }) => !Type?.endsWith('TRANSFER'))
    .flatMap(({ Reference }) => /\[.+\]$/.exec(Reference ?? '') ?? []);
  const names = [...books.Invoices.map(({ Url }) => Url), ...books.Contacts.map(({ Name }) => Name)];
  const taken = payments.filter(({ origin, status }) => origin === 'xero' && status === 'succeeded');
  return repeated([...marks, ...names, ...taken.map(({ reference }) => reference)]).map(
    (name) => `${name} is there twice`,
  );
}

/** Each document as both sides show it: `[id, ours, theirs]`. */
async function sides({ office: { org } }: Scene, books: Json, payments: Json[]) {
  const dead = ({ Status }: Json) => Status === 'VOIDED';
  const invoices = (await org.list('/v1/invoices')).map((ours) => {
    const theirs = books.Invoices.find(({ InvoiceNumber }) => InvoiceNumber === ours.number);
    return [
      ours,
      ours.status === 'void' ? 'void' : [ours.total_minor, ours.amount_due_minor, ours.xero_reference],
      !theirs || dead(theirs) ? 'void' : [cents(theirs.Total), cents(theirs.AmountDue), theirs.Reference],
    ];
  });
  const notes = (await org.list('/v1/credit-notes'))
    .filter(({ origin }) => origin !== 'xero')
    .map((ours) => {
      const theirs = books.CreditNotes.find(({ CreditNoteNumber }) => CreditNoteNumber === ours.number);
      return [
        ours,
        ours.status === 'void' ? 'void' : [ours.total_minor, ours.remaining_minor],
        !theirs || dead(theirs) ? 'void' : [cents(theirs.Total), cents(theirs.RemainingCredit)],
      ];
    });
  const cards = payments
    .filter(({ origin }) => origin === 'stripe')
    .map((ours) => {
      const isPart = ({ Reference }: Json) => Reference?.includes(`[${ours.id}.`);
      const parts = standing([...books.Payments, ...books.BankTransactions]).filter(isPart);
      const signed = (part: Json) =>
        part.PaymentType === 'AROVERPAYMENTPAYMENT' ? -cents(part.Amount) : cents(part.Amount ?? part.Total);
      return [ours, ours.amount_minor, sum(parts.map(signed))];
    });
  return [...invoices, ...notes, ...cards];
}

/** What differs between the two sides and is named in no finding, and whatever is there twice. */
export async function unexplained(scene: Scene): Promise<string[]> {
  const { office } = scene;
  const [books, findings, payments] = await Promise.all([
    office.books(),
    office.findings(),
    office.org.list('/v1/payments'),
  ]);
  const named = new Set(findings.flatMap(({ concerns }) => Object.values(concerns)));
  const faults = doubles(books, payments);
  for (const [{ id, number, xero_sync }, ours, theirs] of await sides(scene, books, payments)) {
    if (named.has(id)) continue;
    if (String(ours) !== String(theirs))
      faults.push(`${number ?? id} is ${ours} here, and ${theirs} in Xero`);
    if (xero_sync.state === 'pending' || xero_sync.state === 'refused')
      faults.push(`${number ?? id} is ${xero_sync.state}`);
  }
  for (const { kind, message } of findings) if (kind.startsWith('work_')) faults.push(message);
  if (findings.some(({ kind }) => !/both_sides|twice/.test(kind))) return faults;
  const accounts = { '090': ['BANK', 'PAYOUTS_IN_TRANSIT'], '091': ['STRIPE_CLEARING'] };
  for (const [code, names] of Object.entries(accounts)) {
    const ours = sum(await Promise.all(names.map((name) => office.ledger(name))));
    const theirs = await office.balance(code);
    if (ours !== theirs) faults.push(`${names[0]} is ${ours} here, and ${theirs} in Xero`);
  }
  return faults;
}
