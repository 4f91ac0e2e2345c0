import type { Generated } from 'kysely';

export interface BankStatementsTable {
  organization_id: string;
  id: string;
  bank_account: string;
  format: string;
  currencies: string[];
  from_date: string;
  to_date: string;
  line_count: number;
  added_count: number;
  created_at: Date;
}

export interface BankLinesTable {
  organization_id: string;
  id: string;
  statement_id: string;
  date: string;
  currency: string;
  amount_minor: number;
  description: string;
  payer: string | null;
  reference: string | null;
  bank_id: string | null;
  status: Generated<'unmatched' | 'awaiting_xero' | 'matched' | 'ignored'>;
  /** An unmatched line that the operator has decided on is never matched by rule again. */
  decided_by: 'rule' | 'operator' | null;
  note: string | null;
  payout_id: string | null;
  refund_id: string | null;
  awaited_invoice_ids: string[] | null;
}

export interface BankLinePaymentsTable {
  organization_id: string;
  payment_id: string;
  bank_line_id: string;
}

export interface BankTables {
  bank_statements: BankStatementsTable;
  bank_lines: BankLinesTable;
  bank_line_payments: BankLinePaymentsTable;
}
