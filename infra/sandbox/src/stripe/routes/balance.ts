import { z } from 'zod';
import { list, range, within } from '../api/list.ts';
import { currency, fields, ignored, metadata, nothing, positive, text } from '../api/params.ts';
import { action, retrieve, route } from '../api/route.ts';
import { badParam } from '../core/errors.ts';
import type { Scope } from '../core/state.ts';
import { find } from '../core/store.ts';
import { balanceObject } from '../model/balance.ts';
import { cancelPayout, payOutAmount } from '../model/payouts.ts';

function requireItemised(scope: Scope, { payout: id }: { payout?: string }): void {
  if (!id) return;
  const payout = find(scope, 'payout', id, 'payout');
  if (!payout.automatic)
    throw badParam(
      'payout',
      'Balance transaction history can only be filtered on automatic transfers, not manual.',
    );
  if (payout.reconciliation_status !== 'completed')
    throw badParam('payout', 'The reconciliation of this payout is still in progress.');
}

const newPayout = fields(
  { amount: positive, currency },
  {
    description: text,
    metadata,
    method: z.enum(['instant', 'standard']),
    statement_descriptor: text.max(22),
    ...ignored('destination payout_method source_type'),
  },
);

export const BALANCE_ROUTES = [
  route('get', '/v1/balance', 'balance', nothing, balanceObject),
  list('/v1/balance_transactions', 'balance_transaction', {
    indexed: ['payout', 'source', 'type'],
    equal: ['currency'],
    check: requireItemised,
  }),
  retrieve('/v1/balance_transactions', 'balance_transaction'),
  list('/v1/payouts', 'payout', {
    equal: ['destination', 'status'],
    params: { arrival_date: range },
    keep: (payout, { arrival_date }) => within(payout.arrival_date, arrival_date),
  }),
  retrieve('/v1/payouts', 'payout'),
  route('post', '/v1/payouts', 'payout', newPayout, (scope, params) => {
    if (params.currency !== scope.account.currency)
      throw badParam(
        'currency',
        `You don't have any external accounts in that currency (${params.currency}).`,
      );
    return payOutAmount(scope, params);
  }),
  action('/v1/payouts/:id/cancel', 'payout', nothing, cancelPayout),
];
