import type { JsonObject } from '../values.ts';

export interface ReconciliationsTable {
  organization_id: string;
  id: string;
  from_date: string;
  to_date: string;
  nightly: boolean;
  report: JsonObject;
  /** How many ledger rows were posted up to `to_date`. More of them means that the check is out of date. */
  ledger_rows: number;
  closed_at: Date | null;
  note: string | null;
  created_at: Date;
}

export interface ReconciliationFindingsTable {
  organization_id: string;
  reconciliation_id: string;
  finding_id: string;
}

export interface StripeChargesTable {
  organization_id: string;
  source: 'api' | 'export';
  /** The charge's id, or its PaymentIntent's where that is all that is known. */
  id: string;
  payment_intent_id: string | null;
  /** `missing` is a charge that we asked for by name, and that Stripe does not have. */
  status: 'succeeded' | 'pending' | 'failed' | 'missing';
  currency: string;
  amount_minor: number;
  refunded_minor: number;
  fee_minor: number | null;
  fee_currency: string | null;
  description: string | null;
  /** Its metadata says that this organization's Tieout made it. */
  ours: boolean;
  charged_on: string;
  seen_at: Date;
}

export interface StripeExportsTable {
  organization_id: string;
  id: string;
  from_date: string;
  to_date: string;
  created_at: Date;
}

export interface CloseTables {
  reconciliations: ReconciliationsTable;
  reconciliation_findings: ReconciliationFindingsTable;
  stripe_charges: StripeChargesTable;
  stripe_exports: StripeExportsTable;
}
