import { z } from 'zod';
import { list } from '../api/list.ts';
import {
  flag,
  ignored,
  mergeMetadata,
  metadata,
  metadataChanges,
  nothing,
  options,
  positive,
  text,
  unsimulated,
} from '../api/params.ts';
import { action, retrieve, route } from '../api/route.ts';
import { badParam, wrongState } from '../core/errors.ts';
import type { Charge } from '../core/objects.ts';
import type { Scope } from '../core/state.ts';
import { find } from '../core/store.ts';
import { closeDispute, contestDispute } from '../model/disputes.ts';
import { change } from '../model/events.ts';
import { createRefund } from '../model/refunds.ts';

export const newRefund = options({
  amount: positive,
  charge: text,
  payment_intent: text,
  metadata,
  reason: z.enum(['duplicate', 'fraudulent', 'requested_by_customer']),
  ...ignored('instructions_email'),
  ...unsimulated('currency customer origin refund_application_fee reverse_transfer'),
});

export function chargeNamedBy(scope: Scope, params: { charge?: string; payment_intent?: string }): Charge {
  if (params.charge) return find(scope, 'charge', params.charge, 'charge');
  if (!params.payment_intent)
    throw badParam(
      'charge',
      'One of the following params should be provided for this request: payment_intent or charge.',
    );
  const intent = find(scope, 'payment_intent', params.payment_intent, 'payment_intent');
  if (!intent.latest_charge) throw wrongState(`This PaymentIntent (${intent.id}) does not have a charge.`);
  return find(scope, 'charge', intent.latest_charge);
}

const indexed = ['charge', 'payment_intent'];

export const CHARGE_ROUTES = [
  retrieve('/v1/charges', 'charge'),
  list('/v1/charges', 'charge', { indexed: ['payment_intent', 'customer'] }),
  route('post', '/v1/refunds', 'refund', newRefund, (scope, params) =>
    createRefund(scope, chargeNamedBy(scope, params), params),
  ),
  retrieve('/v1/refunds', 'refund'),
  list('/v1/refunds', 'refund', { indexed }),
  action('/v1/refunds/:id', 'refund', options({ metadata: metadataChanges }), (scope, refund, params) =>
    change(scope, 'refund.updated', refund, {
      metadata: mergeMetadata(refund.metadata ?? {}, params.metadata),
    }),
  ),
  retrieve('/v1/disputes', 'dispute'),
  list('/v1/disputes', 'dispute', { indexed }),
  action(
    '/v1/disputes/:id',
    'dispute',
    options({ evidence: z.looseObject({}), metadata: metadataChanges, submit: flag }),
    (scope, dispute, params) => {
      if (params.submit ?? params.evidence) contestDispute(scope, dispute);
      return change(scope, 'charge.dispute.updated', dispute, {
        metadata: mergeMetadata(dispute.metadata, params.metadata),
      });
    },
  ),
  action('/v1/disputes/:id/close', 'dispute', nothing, (scope, dispute) =>
    closeDispute(scope, dispute, 'lost'),
  ),
];
