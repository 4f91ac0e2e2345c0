import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { isReceivable, outstanding } from '../books/document.ts';
import type { Allocation, Document } from '../books/model.ts';
import { type Call, saveDocument } from './call.ts';
import { notFound, refuse } from './errors.ts';
import { amount, checkUnlocked } from './input.ts';
import { findDocument, invoiceReference } from './payments.ts';

export const allocationSchema = z.object({ Invoice: invoiceReference, Amount: amount });

export function allocate(call: Call, credit: Document, input: z.infer<typeof allocationSchema>): Allocation {
  const { strict_allocations, excess_allocation } = call.switches;
  const invoice =
    findDocument(call, 'Invoice', input.Invoice?.InvoiceID, input.Invoice?.InvoiceNumber) ??
    refuse('Invoice could not be found');
  if (credit.status !== 'AUTHORISED' || invoice.status !== 'AUTHORISED') {
    refuse('Credit can only be allocated between Authorised documents');
  }
  if (isReceivable(credit) !== isReceivable(invoice))
    refuse('The credit is of the wrong type for this invoice');
  if (strict_allocations && (credit.contact !== invoice.contact || credit.currency !== invoice.currency)) {
    refuse('The credit and the invoice must have the same contact and currency');
  }
  let amount = input.Amount ?? 0n;
  if (amount <= 0n) refuse('The allocated amount must be greater than zero');
  for (const document of [credit, invoice]) {
    if (amount <= outstanding(document)) continue;
    if (excess_allocation === 'refuse')
      refuse(`The amount exceeds the amount outstanding on the ${document.kind}`);
    amount = outstanding(document);
  }
  const allocation = { id: randomUUID(), credit, invoice, amount, date: Math.max(credit.date, invoice.date) };
  checkUnlocked(call, allocation.date);
  for (const document of [credit, invoice]) {
    document.allocations.push(allocation);
    saveDocument(call, document);
  }
  return allocation;
}

export function deleteAllocation(call: Call, credit: Document, id: string): Allocation {
  const allocation = credit.allocations.find((candidate) => candidate.id === id) ?? notFound(call);
  checkUnlocked(call, allocation.date);
  for (const document of [credit, allocation.invoice]) {
    document.allocations = document.allocations.filter((other) => other !== allocation);
    saveDocument(call, document);
  }
  return allocation;
}
