import { addDays, laterOf } from '@tieout/money';
import { recordsThrough } from './closed-period.ts';
import { type AllocationPart, ownerOf, type Part, type Plan, type Planning } from './parts.ts';
import { invoiceKeyBehind } from './reinstatements.ts';
import { oppositeKey } from './returned-credit.ts';
import { debtAndCredit, tagOf } from './suspense-documents.ts';

/**
 * Xero dates an allocation as the later of its two documents, and so refuses one between two that are behind its lock
 * date. Such credit is "carried" to the first open day: it pays a new invoice to the suspense account, and a new credit
 * note from that account takes its place. That note stays for good, as returned credit does.
 */

const SUFFIX = '_carried';
type Plans = ReadonlyMap<string, Plan>;
type Needed = Pick<AllocationPart, 'key' | 'owner_id' | 'source_key' | 'target_key' | 'amount_minor'>;

/** If this credit was carried, the key of the allocation that pays for it. */
export const paidForBy = (creditKey: string) =>
  creditKey.endsWith(oppositeKey(SUFFIX))
    ? creditKey.slice(0, creditKey.lastIndexOf(SUFFIX)) + SUFFIX
    : undefined;

/** Adds the parts that carry the credit for this allocation. Gives the key of the new credit note. */
function carry(planning: Planning, plans: Plans, needed: Needed): string | undefined {
  const { records, parts, connection } = planning;
  const { owner_id, source_key, amount_minor } = needed;
  const invoice = parts.get(invoiceKeyBehind({ records, plans }, needed.target_key));
  const plan = plans.get(owner_id);
  if (invoice?.kind !== 'invoice' || !plan) return undefined;
  const lastShut = laterOf(connection.locked_through ?? '', connection.closed_through ?? '');
  const common = { owner_id, date: lastShut ? addDays(lastShut, 1) : planning.today };
  const key = needed.key + SUFFIX;
  const [debt_key, credit_key] = [`${key}in_reversal`, oppositeKey(key)];
  if (parts.has(credit_key)) return credit_key;
  const documents = debtAndCredit(invoice, amount_minor, {
    ...common,
    debt_key,
    credit_key,
    number: `${invoice.number}-CF-${tagOf(needed.key)}`,
    reference: `Credit for ${invoice.number}, carried past the lock date`,
  });
  const { currency } = invoice;
  const made: Part[] = [
    ...documents,
    { ...common, kind: 'allocation', key, amount_minor, currency, source_key, target_key: debt_key },
  ];
  plan.parts = [...plan.parts, ...made];
  for (const part of made) parts.set(part.key, part);
  return credit_key;
}

/** Plans again what Xero already holds of carried credit, whether or not its allocation still stands. */
export function keepCarriedCredit(planning: Planning, plans: Plans): void {
  const { records } = planning;
  for (const { key: carried, status, source_key, ...held } of records.all) {
    const allocation = carried.endsWith(SUFFIX) && records.get(carried.slice(0, -SUFFIX.length));
    if (status === 'gone' || !source_key || !allocation || !allocation.target_key) continue;
    carry(planning, plans, { ...held, source_key, key: allocation.key, target_key: allocation.target_key });
  }
}

/** Carries the credit for each allocation that Xero lacks and would refuse. */
export async function carryLockedCredit(planning: Planning, plans: Plans): Promise<void> {
  const { records, parts, connection } = planning;
  const unsent = [...parts.values()].filter(
    (part): part is AllocationPart =>
      part.kind === 'allocation' && (records.get(part.key)?.status ?? 'gone') === 'gone',
  );
  if (unsent.length === 0) return;
  const owners = unsent.flatMap(({ source_key, target_key }) => [ownerOf(source_key), ownerOf(target_key)]);
  const locked = await recordsThrough(planning, owners, connection.locked_through);
  for (const part of unsent) {
    if (locked.has(part.source_key) && locked.has(part.target_key))
      part.source_key = carry(planning, plans, part) ?? part.source_key;
  }
}
