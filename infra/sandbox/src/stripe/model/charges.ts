import { percentOf } from '@tieout/money';
import { schedule } from '../core/agenda.ts';
import { toSettlement } from '../core/currencies.ts';
import type { Charge, Decline, PaymentIntent, PaymentMethod } from '../core/objects.ts';
import { HOUR, now, type Scope } from '../core/state.ts';
import { insert, newId } from '../core/store.ts';
import { moveBalance } from './balance.ts';
import { change, emit } from './events.ts';

const DEBIT_FEE = { percent: '0.8', cap: 500 };
const AUTHORIZED = {
  advice_code: null,
  reason: null,
  seller_message: 'Payment complete.',
  type: 'authorized',
};

export const isCard = (charge: Charge) => charge.payment_method_details.type === 'card';

export function createCharge(scope: Scope, intent: PaymentIntent, method: PaymentMethod): Charge {
  const charge: Charge = {
    id: newId(method.type === 'card' ? 'ch' : 'py'),
    object: 'charge',
    created: now(scope.world),
    amount: intent.amount,
    amount_captured: 0,
    amount_refunded: 0,
    balance_transaction: null,
    billing_details: method.billing_details,
    captured: false,
    currency: intent.currency,
    customer: intent.customer,
    description: intent.description,
    disputed: false,
    failure_balance_transaction: null,
    failure_code: null,
    failure_message: null,
    livemode: false,
    metadata: intent.metadata,
    outcome: AUTHORIZED,
    paid: false,
    payment_intent: intent.id,
    payment_method: method.id,
    payment_method_details: { type: method.type, [method.type]: method[method.type] },
    receipt_email: intent.receipt_email,
    receipt_url: null,
    refunded: false,
    status: 'pending',
  };
  return insert(scope, charge, { customer: charge.customer, payment_intent: intent.id });
}

export function failCharge(scope: Scope, charge: Charge, decline: Decline): void {
  charge.status = 'failed';
  charge.failure_code = decline.code;
  charge.failure_message = decline.message;
  charge.outcome = {
    advice_code: decline.advice_code ?? null,
    reason: decline.decline_code ?? decline.code,
    seller_message: 'The bank declined the payment.',
    type: 'issuer_declined',
  };
  emit(scope, 'charge.failed', charge);
}

export function captureCharge(scope: Scope, charge: Charge): void {
  charge.status = 'succeeded';
  charge.paid = true;
  charge.captured = true;
  charge.amount_captured = charge.amount;
  if (scope.account.settings.late_fees) {
    scope.account.awaitingFee.add(charge.id);
    schedule(scope, now(scope.world) + HOUR, 'book_fee', charge.id);
  } else {
    charge.balance_transaction = creditBalance(scope, charge);
  }
  emit(scope, 'charge.succeeded', charge);
}

/** Gives a charge the balance transaction it is waiting for, if it is waiting. */
export function bookLateFee(scope: Scope, charge: Charge): void {
  if (!scope.account.awaitingFee.delete(charge.id)) return;
  change(scope, 'charge.updated', charge, { balance_transaction: creditBalance(scope, charge) });
}

function creditBalance(scope: Scope, charge: Charge): string {
  const { fee_percent, fee_fixed } = scope.account.settings;
  const settled = toSettlement(scope.account, charge.amount, charge.currency);
  return moveBalance(scope, {
    ...settled,
    type: isCard(charge) ? 'charge' : 'payment',
    reporting_category: 'charge',
    fee: isCard(charge)
      ? percentOf(settled.amount, fee_percent) + fee_fixed
      : Math.min(percentOf(settled.amount, DEBIT_FEE.percent), DEBIT_FEE.cap),
    source: charge.id,
    description: charge.description,
    pendingDays: 2,
  }).id;
}
