import { sum } from './decimal.ts';
import type { Document, DocumentStatus } from './model.ts';

export const isApproved = (status: DocumentStatus) => status === 'AUTHORISED' || status === 'PAID';
export const isDead = (status: DocumentStatus) => status === 'VOIDED' || status === 'DELETED';
export const paid = (document: Document) => sum(document.payments.map(({ amount }) => amount));
export const allocated = (document: Document) => sum(document.allocations.map(({ amount }) => amount));

/** An invoice's amount due, or the remaining credit of the other kinds. */
export function outstanding(document: Document): bigint {
  return isDead(document.status) ? 0n : document.total - paid(document) - allocated(document);
}

export function fullyPaidOn(document: Document): number | undefined {
  if (document.status !== 'PAID') return undefined;
  const dates = [...document.payments, ...document.allocations].map(({ date }) => date);
  return dates.length > 0 ? Math.max(...dates) : document.date;
}

export const isReceivable = ({ type }: Document) => type.startsWith('ACCREC') || type.startsWith('RECEIVE');

const PAYMENT_TYPES: Record<string, string> = {
  ACCREC: 'ACCRECPAYMENT',
  ACCPAY: 'ACCPAYPAYMENT',
  ACCRECCREDIT: 'ARCREDITPAYMENT',
  ACCPAYCREDIT: 'APCREDITPAYMENT',
  'RECEIVE-OVERPAYMENT': 'AROVERPAYMENTPAYMENT',
  'SPEND-OVERPAYMENT': 'APOVERPAYMENTPAYMENT',
};

export const paymentType = (document: Document) => PAYMENT_TYPES[document.type];
