export const invoicing = `
-- An invoice as the API showed it just before an adjustment.
create table invoice_versions (
  organization_id ref not null,
  invoice_id ref not null,
  version integer not null,
  invoice jsonb not null,
  reason text not null,
  replaced_at timestamptz not null,
  primary key (organization_id, invoice_id, version),
  foreign key (organization_id, invoice_id) references invoices
);

create table quotes (
  organization_id ref not null,
  id ref not null,
  company_id ref not null,
  location_id ref,
  status text not null check (status in ('draft', 'open', 'accepted', 'declined', 'expired')),
  number ref not null,
  series_number bigint not null,
  currency text not null,
  prices_include_tax boolean not null,
  lines jsonb not null,
  subtotal_minor bigint not null,
  discount_minor bigint not null,
  tax_minor bigint not null,
  total_minor bigint not null check (total_minor >= 0),
  issue_date date not null,
  valid_until date not null,
  reference text,
  memo text,
  seller jsonb not null,
  buyer jsonb not null,
  token ref not null unique,
  invoice_id ref,
  sent_at timestamptz,
  answered_at timestamptz,
  decline_reason text,
  created_at timestamptz not null,
  primary key (organization_id, id),
  unique (organization_id, series_number),
  check (total_minor = subtotal_minor - discount_minor + tax_minor),
  check ((status = 'accepted') = (invoice_id is not null)),
  foreign key (organization_id, company_id) references companies,
  foreign key (organization_id, location_id) references locations,
  foreign key (organization_id, invoice_id) references invoices
);
create index on quotes (organization_id, company_id, id);
create index on quotes (organization_id, status, id);
create index on quotes (organization_id, issue_date, id);
create index on quotes (organization_id, invoice_id) where invoice_id is not null;
`;
