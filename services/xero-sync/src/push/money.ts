import { laterOf } from '@tieout/money';
import { groupBy } from '@tieout/runtime';
import type { Payment } from 'xero-node';
import { BankTransaction } from 'xero-node/dist/gen/model/accounting/bankTransaction.js';
import { LineAmountTypes } from 'xero-node/dist/gen/model/accounting/lineAmountTypes.js';
import {
  nearestMinor,
  seenAllocation,
  seenBankTransaction,
  seenPayment,
  seenTransfer,
} from '../api/replies.ts';
import { sendBatchPayments } from '../bank/batch-payments.ts';
import { passedKey } from '../bank/shared-transfers.ts';
import { marked } from '../marks.ts';
import { paidForBy } from '../plan/carried-credit.ts';
import type { AllocationPart, BankPart, Part, PaymentPart } from '../plan/parts.ts';
import type { XeroRecord } from '../records.ts';
import { typedLines } from './bank-lines.ts';
import { accountReference, amountFor, bankAccount, lineAccount, paymentAccount, taxRate } from './chart.ts';
import { absent, contactOf, idOf, intentFor, type Push, send } from './push.ts';

const { RECEIVE, SPEND, RECEIVEOVERPAYMENT } = BankTransaction.TypeEnum;

function landed(part: Part, xero_id: string | null, amount_minor = part.amount_minor): XeroRecord {
  return { ...intentFor(part), status: 'live', xero_id, amount_minor };
}

function bankTransactionFor(push: Push, part: BankPart): BankTransaction {
  const { connection } = push;
  const { currency } = part;
  const sign = Math.sign(part.amount_minor);
  const common = {
    contact: part.company_id ? contactOf(push, part.company_id) : { name: 'Stripe' },
    bankAccount: { accountID: part.xero_account_id ?? bankAccount(connection, part.account, currency).id },
    date: part.date,
    reference: marked(part.reference, part.key),
  };
  if (part.kind === 'overpayment') {
    const line = {
      description: marked('Overpayment', part.key),
      lineAmount: amountFor(part.amount_minor, currency),
    };
    return { ...common, type: RECEIVEOVERPAYMENT, lineAmountTypes: LineAmountTypes.NoTax, lineItems: [line] };
  }
  const untaxed = taxRate(connection, 'NONE', '0').type;
  const lineItems = typedLines(connection, part).map(({ account, amount_minor, description, tax_type }) => ({
    description,
    quantity: 1,
    unitAmount: amountFor(sign * amount_minor, currency),
    taxType: tax_type ?? untaxed,
    ...accountReference(lineAccount(connection, account)),
  }));
  return {
    ...common,
    type: sign > 0 ? RECEIVE : SPEND,
    lineAmountTypes: LineAmountTypes.Inclusive,
    lineItems,
  };
}

function sendToBankAccounts(push: Push, parts: readonly BankPart[]): Promise<void> {
  return send(push, parts, {
    reply: { name: 'BankTransactions', idField: 'BankTransactionID', item: seenBankTransaction },
    build: (part) => bankTransactionFor(push, part),
    call: (bankTransactions) => (api, tenant, key) =>
      api.createBankTransactions(tenant, { bankTransactions }, false, undefined, key),
    intent: intentFor,
    saved: (results) =>
      push.records.save(
        push,
        results.map(({ subject: part, item }) => {
          const total = Math.sign(part.amount_minor) * nearestMinor(item.Total, part.currency);
          return landed(
            part,
            part.kind === 'overpayment' ? item.OverpaymentID : item.BankTransactionID,
            total,
          );
        }),
      ),
  });
}

function paymentFor(push: Push, part: PaymentPart): Payment {
  const id = idOf(push, part.target_key);
  const bankCurrency = (part.banked_minor && push.connection.base_currency) || part.currency;
  const targets = {
    invoice: { invoice: { invoiceID: id } },
    credit_note: { creditNote: { creditNoteID: id } },
    overpayment: { overpayment: { overpaymentID: id } },
  };
  return {
    ...targets[part.target_kind],
    account: {
      accountID: part.xero_account_id ?? paymentAccount(push.connection, part.account, bankCurrency).id,
    },
    date: part.date,
    amount: amountFor(part.amount_minor, part.currency),
    ...(part.banked_minor && { bankAmount: amountFor(part.banked_minor, bankCurrency) }),
    reference: marked(part.reference, part.key),
  };
}

function sendSingly(push: Push, parts: readonly PaymentPart[]): Promise<void> {
  return send(push, parts, {
    reply: { name: 'Payments', idField: 'PaymentID', item: seenPayment },
    build: (part) => paymentFor(push, part),
    call: (payments) => (api, tenant, key) => api.createPayments(tenant, { payments }, false, key),
    intent: intentFor,
    saved: (results) =>
      push.records.save(
        push,
        results.map(({ subject, item }) =>
          landed(subject, item.PaymentID, nearestMinor(item.Amount, subject.currency)),
        ),
      ),
  });
}

/** A company's share of a transfer is received only once it has been passed on, out of the transfer's overpayment. */
export async function sendBankTransactions(push: Push): Promise<void> {
  const unsent = (isShare: boolean) =>
    absent(push, 'overpayment', 'bank_transaction').filter(
      ({ owner_id }) => push.parts.has(passedKey(owner_id)) === isShare,
    );
  await sendToBankAccounts(push, unsent(false));
  await sendSingly(
    push,
    absent(push, 'payment').filter(({ key, owner_id }) => key === passedKey(owner_id)),
  );
  await sendToBankAccounts(push, unsent(true));
}

export async function sendPayments(push: Push): Promise<void> {
  await sendBatchPayments(push);
  await sendSingly(push, absent(push, 'payment'));
}

/** One call for each credit note or overpayment, as Xero's API requires. */
async function allocate(push: Push, allocations: readonly AllocationPart[]): Promise<void> {
  for (const [source, parts] of groupBy(allocations, (part) => part.source_key)) {
    const isOverpayment = push.records.get(source)?.kind === 'overpayment';
    const method = isOverpayment ? 'createOverpaymentAllocations' : 'createCreditNoteAllocation';
    await send(push, parts, {
      // A reply may lack the allocation's id. Its record then stays unsure, and the next turn reads it from its credit.
      reply: { name: 'Allocations', item: seenAllocation },
      build: (part) => {
        idOf(push, source);
        const date = laterOf(part.date, push.parts.get(source)?.date ?? '');
        return {
          invoice: { invoiceID: idOf(push, part.target_key) },
          amount: amountFor(part.amount_minor, part.currency),
          date,
        };
      },
      call: (allocations) => (api, tenant, key) =>
        api[method](tenant, idOf(push, source), { allocations }, false, key),
      intent: intentFor,
      saved: (results) =>
        push.records.save(
          push,
          results.flatMap(({ subject, item }) =>
            /[1-9a-f]/i.test(item.AllocationID ?? '')
              ? landed(subject, item.AllocationID, nearestMinor(item.Amount, subject.currency))
              : [],
          ),
        ),
    });
  }
}

/**
 * Carried credit is used only once the allocation that pays for it is in Xero. Were the push cut off with only the
 * later one there, no plan would ask for the earlier again.
 */
export async function sendAllocations(push: Push): Promise<void> {
  const isPaidFor = ({ source_key }: AllocationPart) => {
    const paying = paidForBy(source_key);
    return !paying || push.records.live(paying);
  };
  const tried = new Set<Part>();
  for (;;) {
    const ready = absent(push, 'allocation').filter((part) => !tried.has(part) && isPaidFor(part));
    if (ready.length === 0) return;
    for (const part of ready) tried.add(part);
    await allocate(push, ready);
  }
}

export function sendTransfers(push: Push): Promise<void> {
  return send(push, absent(push, 'transfer'), {
    reply: { name: 'BankTransfers', idField: 'BankTransferID', item: seenTransfer },
    singly: true,
    build: ({ from, to, currency, amount_minor, date, reference, key }) => ({
      fromBankAccount: { accountID: bankAccount(push.connection, from, currency).id },
      toBankAccount: { accountID: bankAccount(push.connection, to, currency).id },
      amount: amountFor(amount_minor, currency),
      date,
      reference: marked(reference, key),
    }),
    call: (bankTransfers) => (api, tenant, key) => api.createBankTransfer(tenant, { bankTransfers }, key),
    intent: intentFor,
    saved: (results) =>
      push.records.save(
        push,
        results.map(({ subject, item }) => landed(subject, item.BankTransferID)),
      ),
  });
}
