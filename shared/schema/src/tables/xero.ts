export interface XeroConnectionsTable {
  organization_id: string;
  status: 'choosing_tenant' | 'connected' | 'paused' | 'disconnected';
  tenant_id: string | null;
  tenant_name: string | null;
  cut_over_date: string | null;
  locked_through: string | null;
  connected_at: Date;
}

export interface XeroDocumentsTable {
  organization_id: string;
  document_id: string;
  state: 'pending' | 'synced' | 'refused' | 'skipped';
  xero_id: string | null;
  message: string | null;
  synced_at: Date | null;
}

export interface XeroInvoicesTable {
  organization_id: string;
  xero_id: string;
  invoice_id: string | null;
  number: string | null;
  reference: string | null;
  contact_name: string | null;
  status: string;
  currency: string;
  issue_date: string;
  total_minor: number;
  paid_minor: number;
  credited_minor: number;
  due_minor: number;
  seen_at: Date;
}

export interface XeroTables {
  xero_connections: XeroConnectionsTable;
  xero_documents: XeroDocumentsTable;
  xero_invoices: XeroInvoicesTable;
}
