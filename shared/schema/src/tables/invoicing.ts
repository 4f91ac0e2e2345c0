import type { JsonObject } from '../values.ts';

export interface InvoiceVersionsTable {
  organization_id: string;
  invoice_id: string;
  version: number;
  invoice: JsonObject;
  reason: string;
  replaced_at: Date;
}

export interface InvoicingTables {
  invoice_versions: InvoiceVersionsTable;
}
