import type { JsonObject } from '../values.ts';

export interface ReconciliationsTable {
  organization_id: string;
  id: string;
  from_date: string;
  to_date: string;
  report: JsonObject | null;
  created_at: Date;
}

export interface CloseTables {
  reconciliations: ReconciliationsTable;
}
