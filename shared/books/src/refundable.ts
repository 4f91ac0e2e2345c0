import { conflict, invalid } from '@tieout/contracts';
import { formatMoney, sumOf } from '@tieout/money';
import type { Scope } from '@tieout/runtime';
import type { Payment } from './lock.ts';

/** Gives the amount to refund, which is all that is left unless one is asked for. `field` names that amount. */
export async function assertRefundable(
  scope: Scope,
  payment: Payment,
  asked: number | null | undefined,
  field: string,
): Promise<number> {
  const { id, currency } = payment;
  if (payment.status === 'reversed')
    throw conflict('invalid_status', `Payment ${id} was reversed, so there is nothing to refund`);
  const disputes = await scope.db
    .selectFrom('disputes')
    .select(['withdrawn_minor', 'closed_on'])
    .where('payment_id', '=', id)
    .where('withdrawn_minor', '>', 0)
    .execute();
  if (disputes.some((dispute) => dispute.closed_on === null))
    throw conflict(
      'payment_disputed',
      `Payment ${id} is disputed, and cannot be refunded until that is decided`,
    );
  const left =
    payment.amount_minor - payment.refunded_minor - sumOf(disputes, (dispute) => dispute.withdrawn_minor);
  if (left <= 0)
    throw conflict('nothing_to_refund', `All of payment ${id} has already gone back to the payer`);
  if (asked && asked > left)
    throw invalid(
      field,
      `is more than the ${formatMoney(left, currency)} left to refund`,
      'refund_too_large',
    );
  return asked ?? left;
}
