import type { Generated } from 'kysely';

export interface DisputesTable {
  organization_id: string;
  id: string;
  payment_id: string;
  company_id: string;
  stripe_dispute_id: string;
  status: string;
  reason: string | null;
  currency: string;
  amount_minor: number;
  withdrawn_minor: Generated<number>;
  outcome: 'owed_again' | 'bad_debt' | null;
  opened_on: string;
  created_at: Date;
}

export interface GivingBackTables {
  disputes: DisputesTable;
}
