export const xero = `
-- Xero's tokens belong to a user and an app, and may cover the tenants of several organizations.
create table xero_grants (
  id ref primary key,
  client_id text,
  client_secret_encrypted text,
  access_token_encrypted text not null,
  refresh_token_encrypted text,
  expires_at timestamptz not null,
  check ((client_id is null) = (client_secret_encrypted is null))
);

create table xero_connections (
  organization_id ref primary key references organizations,
  status text not null check (status in ('choosing_tenant', 'connected', 'paused', 'disconnected')),
  grant_id ref references xero_grants,
  tenants jsonb not null default '[]',
  tenant_id text,
  tenant_name text,
  base_currency text,
  cut_over_date date,
  locked_through date,
  lists jsonb not null default '{}',
  map jsonb not null default '{}',
  progress jsonb not null default '{}',
  connected_at timestamptz not null
);
create unique index xero_tenant_once on xero_connections (tenant_id) where status in ('connected', 'paused');

-- How far each of our records has got in Xero.
create table xero_documents (
  organization_id ref not null references organizations,
  document_id ref not null,
  state text not null check (state in ('pending', 'synced', 'refused', 'skipped')),
  priority smallint not null default 0,
  revision integer not null default 0,
  refusals integer not null default 0,
  xero_id text,
  message text,
  changed_at timestamptz,
  retry_at timestamptz,
  synced_at timestamptz,
  primary key (organization_id, document_id)
);
create index xero_documents_pending on xero_documents (organization_id, priority desc, document_id)
  where state = 'pending';
create index xero_documents_unsent on xero_documents (organization_id, state, document_id)
  where state in ('refused', 'skipped');

-- Each object in Xero that stands for a part of one of our records. A row is written before its call.
create table xero_records (
  organization_id ref not null references organizations,
  key ref not null,
  owner_id ref not null,
  kind text not null,
  status text not null check (status in ('sending', 'live', 'removing', 'gone', 'deleted_in_xero')),
  origin text not null check (origin in ('tieout', 'xero')),
  xero_id ref,
  source_key ref,
  target_key ref,
  amount_minor bigint not null,
  account_id text,
  version integer,
  label text,
  primary key (organization_id, key)
);
create index on xero_records (organization_id, owner_id);
create index on xero_records (organization_id, xero_id);
create index on xero_records (organization_id, target_key) where target_key is not null;
create index on xero_records (organization_id, source_key) where source_key is not null;
create index xero_records_unsure on xero_records (organization_id) where status in ('sending', 'removing');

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
create index on xero_invoices (organization_id, issue_date);

-- Every contact as last seen in Xero, so that a company is linked to the one that exists.
create table xero_contacts (
  organization_id ref not null references organizations,
  xero_id ref not null,
  name_key text not null,
  number text,
  archived boolean not null,
  merged_into ref,
  primary key (organization_id, xero_id)
);
create index on xero_contacts (organization_id, name_key);
create index on xero_contacts (organization_id, number);
create index xero_contacts_merged on xero_contacts (organization_id) where merged_into is not null;

-- All money through the clearing accounts in Xero, ours or not. Money in is positive.
create table xero_clearing_lines (
  organization_id ref not null references organizations,
  xero_id ref not null,
  account_id ref not null,
  date date not null,
  amount_minor bigint not null,
  primary key (organization_id, xero_id)
);
`;
