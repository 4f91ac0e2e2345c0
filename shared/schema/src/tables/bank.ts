export interface BankStatementsTable {
  organization_id: string;
  id: string;
  bank_account: string;
  currency: string;
  from_date: string;
  to_date: string;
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
  payout_id: string | null;
  payment_id: string | null;
  refund_id: string | null;
}

export interface BankTables {
  bank_statements: BankStatementsTable;
  bank_lines: BankLinesTable;
}
