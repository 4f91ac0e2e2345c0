export const xero = `
create table xero_connections (
  organization_id ref primary key references organizations,
  status text not null check (status in ('choosing_tenant', 'connected', 'paused', 'disconnected')),
  tenant_id text,
  tenant_name text,
  cut_over_date date,
  locked_through date,
  connected_at timestamptz not null
);

-- How far each of our records has got in Xero.
create table xero_documents (
  organization_id ref not null references organizations,
  document_id ref not null,
  state text not null check (state in ('pending', 'synced', 'refused', 'skipped')),
  xero_id text,
  message text,
  synced_at timestamptz,
  primary key (organization_id, document_id)
);

-- Every sales invoice as last seen in Xero, ours or not. The close compares with these.
create table xero_invoices (
  organization_id ref not null references organizations,
  xero_id text not null,
  invoice_id ref,
  number text,
  reference text,
  contact_name text,
  status text not null,
  currency text not null,
  issue_date date not null,
  total_minor bigint not null,
  paid_minor bigint not null,
  credited_minor bigint not null,
  due_minor bigint not null,
  seen_at timestamptz not null,
  primary key (organization_id, xero_id),
  foreign key (organization_id, invoice_id) references invoices
);
create index on xero_invoices (organization_id, invoice_id);
`;
