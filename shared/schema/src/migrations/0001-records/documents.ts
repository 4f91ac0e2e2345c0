const LINE_COLUMNS = `
  position integer not null,
  kind text not null,
  description text not null,
  quantity numeric(18, 4) not null,
  unit_amount_minor bigint not null,
  amount_minor bigint not null,
  discount_minor bigint not null,
  net_minor bigint not null,
  tax_minor bigint not null,
  tax_code text not null,
  tax_percent numeric(8, 4) not null,
  account ref not null,
  account_code text,
  service_start date,
  service_end date,
  location_id ref,
  details jsonb,`;

export const documents = `
-- Invoices and credit notes share one run of integer ids in the account API.
create sequence document_ids;

create table number_series (
  organization_id ref not null references organizations,
  series text not null check (series in ('invoice', 'credit_note', 'quote')),
  last_number bigint not null,
  primary key (organization_id, series)
);

-- With room left on each page, an allocation moves the totals without writing to any of the indexes.
create table invoices (
  organization_id ref not null,
  id ref not null,
  document_id bigint not null default nextval('document_ids'),
  company_id ref not null,
  location_id ref,
  kind text not null check (kind in ('recurring', 'ad_hoc', 'booking', 'opening', 'imported')),
  status text not null check (status in ('draft', 'open', 'failed', 'paid', 'refunded', 'uncollectible', 'void')),
  number ref,
  series_number bigint,
  version integer not null default 1,
  currency text not null,
  prices_include_tax boolean not null,
  subtotal_minor bigint not null,
  discount_minor bigint not null,
  tax_minor bigint not null,
  tips_minor bigint not null default 0,
  total_minor bigint not null check (total_minor >= 0),
  paid_minor bigint not null default 0 check (paid_minor >= 0),
  credited_minor bigint not null default 0 check (credited_minor >= 0),
  written_off_minor bigint not null default 0 check (written_off_minor >= 0),
  refunded_minor bigint not null default 0 check (refunded_minor >= 0),
  due_minor bigint not null generated always as (
    case when status = 'void' then 0 else total_minor - paid_minor - credited_minor - written_off_minor end) stored,
  issue_date date not null,
  due_date date not null,
  period_start date,
  period_end date,
  reference text,
  memo text,
  seller jsonb,
  buyer jsonb,
  payment_token ref unique,
  sent_at timestamptz,
  paid_at timestamptz,
  voided_at timestamptz,
  void_reason text,
  voided_by_credit_note_id ref,
  merged_into_id ref,
  billing_run_id ref,
  import_id ref,
  external_id text,
  external jsonb,
  created_at timestamptz not null,
  primary key (organization_id, id),
  constraint invoices_total_adds_up check (total_minor = subtotal_minor - discount_minor + tax_minor + tips_minor),
  constraint invoices_not_over_settled check (paid_minor + credited_minor + written_off_minor <= total_minor),
  constraint invoices_written_off_whole check (
    written_off_minor = 0 or paid_minor + credited_minor + written_off_minor = total_minor),
  constraint invoices_drafts_unnumbered check (status <> 'draft' or number is null),
  foreign key (organization_id, company_id) references companies,
  foreign key (organization_id, location_id) references locations,
  foreign key (organization_id, merged_into_id) references invoices
) with (fillfactor = 50);
create unique index invoices_series_once on invoices (organization_id, series_number) where series_number is not null;
create unique index invoices_number_once on invoices (organization_id, number) where series_number is not null;
create unique index invoices_by_external_id on invoices (organization_id, external_id) where external_id is not null;
create index on invoices (organization_id, company_id, id);
create index on invoices (organization_id, status, id);
create index on invoices (organization_id, issue_date, id);
create index on invoices (organization_id, merged_into_id) where merged_into_id is not null;

create function refuse_deleting_issued_invoice() returns trigger language plpgsql as $$
begin
  raise exception 'a numbered invoice cannot be deleted' using errcode = 'restrict_violation';
end $$;
create trigger drafts_only before delete on invoices for each row when (old.series_number is not null)
  execute function refuse_deleting_issued_invoice();

-- The key to the invoice is deferred, so that lines are written before the number counter is taken.
create table invoice_lines (
  organization_id ref not null,
  invoice_id ref not null,
  ${LINE_COLUMNS}
  primary key (organization_id, invoice_id, position),
  foreign key (organization_id, invoice_id) references invoices on delete cascade deferrable initially deferred,
  foreign key (organization_id, location_id) references locations
);

create table credit_notes (
  organization_id ref not null,
  id ref not null,
  document_id bigint not null default nextval('document_ids'),
  company_id ref not null,
  location_id ref,
  invoice_id ref,
  origin text not null check (origin in ('billing', 'manual', 'refund', 'void', 'adjustment', 'deposit', 'xero', 'import')),
  status text not null default 'issued' check (status in ('issued', 'void')),
  number ref not null,
  series_number bigint,
  currency text not null,
  prices_include_tax boolean not null,
  subtotal_minor bigint not null,
  discount_minor bigint not null,
  tax_minor bigint not null,
  total_minor bigint not null check (total_minor > 0),
  issue_date date not null,
  reason text,
  seller jsonb not null,
  buyer jsonb not null,
  billing_run_id ref,
  import_id ref,
  voided_at timestamptz,
  created_at timestamptz not null,
  primary key (organization_id, id),
  unique (organization_id, series_number),
  check (total_minor = subtotal_minor - discount_minor + tax_minor),
  foreign key (organization_id, company_id) references companies,
  foreign key (organization_id, location_id) references locations,
  foreign key (organization_id, invoice_id) references invoices
);
create unique index credit_notes_number_once on credit_notes (organization_id, number) where series_number is not null;
create index on credit_notes (organization_id, company_id, id);
create index on credit_notes (organization_id, invoice_id);
alter table invoices add foreign key (organization_id, voided_by_credit_note_id) references credit_notes;

create table credit_note_lines (
  organization_id ref not null,
  credit_note_id ref not null,
  ${LINE_COLUMNS}
  primary key (organization_id, credit_note_id, position),
  foreign key (organization_id, credit_note_id) references credit_notes,
  foreign key (organization_id, location_id) references locations
);

create table write_offs (
  organization_id ref not null,
  id ref not null,
  invoice_id ref not null,
  amount_minor bigint not null check (amount_minor > 0),
  lines jsonb not null,
  reason text,
  written_off_on date not null,
  reversed_on date,
  created_at timestamptz not null,
  primary key (organization_id, id),
  foreign key (organization_id, invoice_id) references invoices
);
create index on write_offs (organization_id, invoice_id);
create unique index write_offs_one_standing on write_offs (organization_id, invoice_id) where reversed_on is null;
`;
