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

-- Lists and search. The partial indexes cost a billing run nothing for the rows that they leave out.
create extension if not exists pg_trgm;
create index invoices_unpaid on invoices (organization_id, due_date, id) where status in ('open', 'failed');
create index invoices_by_location on invoices (organization_id, location_id, id) where location_id is not null;
create index invoices_by_run on invoices (organization_id, billing_run_id, id) where billing_run_id is not null;
create index invoices_reference_search on invoices using gin (reference gin_trgm_ops) where reference is not null;
create index invoices_foreign_number_search on invoices using gin (number gin_trgm_ops)
  where series_number is null and number is not null;
create index companies_search on companies using gin (name gin_trgm_ops, email gin_trgm_ops);
create index invoice_lines_deposits on invoice_lines (organization_id, invoice_id) where kind = 'deposit';
create index on credit_notes (organization_id, issue_date, id);
create index credit_notes_void on credit_notes (organization_id, id) where status = 'void';
create index refunds_unbooked on refunds (organization_id, draw_first) where refunded_on is null;
create index payments_reversed on payments (organization_id, id) where status = 'reversed';
`;
