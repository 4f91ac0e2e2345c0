import type { Generated } from 'kysely';
import type { JsonObject } from '../values.ts';

export interface PayoutsTable {
  organization_id: string;
  id: string;
  origin: 'stripe' | 'import';
  processor: string | null;
  external_id: string | null;
  method: 'automatic' | 'manual' | 'instant';
  status: 'pending' | 'in_transit' | 'paid' | 'failed' | 'canceled';
  currency: string;
  amount_minor: number;
  unexplained_minor: Generated<number>;
  created_on: string;
  arrival_date: string;
  external: JsonObject | null;
  created_at: Date;
}

export interface BalanceTransactionsTable {
  organization_id: string;
  id: string;
  stripe_account_id: string;
  type: string;
  source_id: string | null;
  description: string | null;
  currency: string;
  amount_minor: number;
  fee_minor: number;
  fee_tax_minor: number;
  net_minor: number;
  occurred_on: string;
  payout_id: string | null;
  payment_id: string | null;
  refund_id: string | null;
  dispute_id: string | null;
}

export interface PayoutsTables {
  payouts: PayoutsTable;
  balance_transactions: BalanceTransactionsTable;
}
