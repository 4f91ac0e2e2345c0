export const catalog = `
create table locations (
  organization_id ref not null references organizations,
  id ref not null,
  name text not null,
  address jsonb,
  archived boolean not null default false,
  created_at timestamptz not null,
  primary key (organization_id, id)
);
create unique index locations_by_name on locations (organization_id, lower(name));

create table tax_rates (
  organization_id ref not null references organizations,
  code text not null,
  effective_date date not null,
  name text not null,
  percent numeric(8, 4) not null check (percent >= 0),
  primary key (organization_id, code, effective_date)
);

create table companies (
  organization_id ref not null references organizations,
  id ref not null,
  client_account_id bigint generated always as identity unique,
  name text not null,
  email text,
  external_id text,
  address jsonb,
  tax_number text,
  billing_rules jsonb not null default '{}',
  stripe_customer_id text,
  xero_contact_id text,
  import_id ref,
  created_at timestamptz not null,
  primary key (organization_id, id)
);
create unique index companies_by_external_id on companies (organization_id, external_id)
  where external_id is not null;
-- How an import knows a name. The importer's nameKey does the same.
create function name_key(name text) returns text language sql immutable parallel safe
  return lower(translate(name, '‘’“”–—', '''''""--'));
create index companies_by_name on companies (organization_id, name_key(name) text_pattern_ops);
create index on companies (organization_id, stripe_customer_id) where stripe_customer_id is not null;
create index on companies (organization_id, xero_contact_id) where xero_contact_id is not null;

create table plans (
  organization_id ref not null references organizations,
  id ref not null,
  item_id bigint generated always as identity unique,
  name text not null,
  kind text not null default 'plan' check (kind in ('plan', 'addon')),
  interval text not null check (interval in ('month', 'quarter', 'year')),
  currency text not null,
  price_minor bigint not null check (price_minor >= 0),
  tax_code text,
  account_code text,
  usage_included bigint check (usage_included >= 0),
  usage_price_minor bigint check (usage_price_minor >= 0),
  self_service boolean not null default true,
  archived boolean not null default false,
  import_id ref,
  created_at timestamptz not null,
  primary key (organization_id, id)
);
`;
