export const billing = `
-- A run looks at a membership once its horizon reaches review_date, which a change brings forward to always.
-- It then moves the marks. With no index on them, and room left on each page, that writes to no index at all.
create table memberships (
  organization_id ref not null,
  id ref not null,
  order_id bigint generated always as identity,
  company_id ref not null,
  member_name text,
  external_id text,
  billing_day integer not null check (billing_day between 1 and 31),
  anchor_date date not null,
  start_date date not null,
  end_date date check (end_date >= start_date - 1),
  billed_through date,
  next_due_date date,
  settled_before date,
  changed_from date,
  review_date date generated always as (
    case when changed_from is null then next_due_date else date '1900-01-01' end) stored,
  expired boolean not null default false,
  cancelled_at timestamptz,
  cancel_reason text,
  import_id ref,
  created_at timestamptz not null,
  primary key (organization_id, id),
  foreign key (organization_id, company_id) references companies
) with (fillfactor = 50);
create index on memberships (organization_id, company_id);
create index memberships_to_expire on memberships (organization_id, end_date) where end_date is not null and not expired;
create unique index memberships_by_external_id on memberships (organization_id, external_id)
  where external_id is not null;
create index companies_with_own_rules on companies (organization_id, id) where billing_rules <> '{}';

create table membership_terms (
  organization_id ref not null,
  membership_id ref not null,
  effective_date date not null,
  plan_id ref not null,
  location_id ref,
  currency text not null,
  interval text not null check (interval in ('month', 'quarter', 'year')),
  price_minor bigint not null check (price_minor >= 0),
  quantity numeric(18, 4) not null check (quantity > 0),
  discount_percent numeric(8, 4) check (discount_percent between 0 and 100),
  discount_fixed_minor bigint check (discount_fixed_minor >= 0),
  discount_end_date date,
  agreed_coding jsonb,
  chosen jsonb not null default '[]',
  primary key (organization_id, membership_id, effective_date),
  check (discount_percent is null or discount_fixed_minor is null),
  foreign key (organization_id, membership_id) references memberships on delete cascade,
  foreign key (organization_id, plan_id) references plans,
  foreign key (organization_id, location_id) references locations
);

-- The keys to documents are deferred, so that a run writes its charges before it takes the number counter.
create table charges (
  organization_id ref not null,
  membership_id ref not null,
  period_end date not null,
  period_start date not null,
  revision integer not null,
  kind text not null check (kind in ('charge', 'credit', 'release')),
  undoes_revision integer,
  invoice_id ref not null,
  credit_note_id ref,
  start_date date not null,
  end_date date not null,
  plan_id ref not null,
  location_id ref,
  currency text not null,
  price_minor bigint not null,
  quantity numeric(18, 4) not null,
  discount_percent numeric(8, 4),
  discount_fixed_minor bigint,
  unit_amount_minor bigint not null,
  discount_minor bigint not null,
  amount_minor bigint not null,
  tax_minor bigint not null,
  tax_code text not null,
  tax_percent numeric(8, 4) not null,
  prices_include_tax boolean not null,
  account_code text,
  correction jsonb,
  constraint charges_once primary key (organization_id, membership_id, period_end, period_start, revision),
  check ((kind = 'charge') = (undoes_revision is null)),
  check ((kind = 'credit') = (credit_note_id is not null)),
  foreign key (organization_id, membership_id) references memberships,
  foreign key (organization_id, plan_id) references plans,
  foreign key (organization_id, location_id) references locations,
  foreign key (organization_id, invoice_id) references invoices deferrable initially deferred,
  foreign key (organization_id, credit_note_id) references credit_notes deferrable initially deferred
);
create index on charges (organization_id, invoice_id);

-- A merge may move a charge, and a draft may let go of its own. Nothing else changes one.
create function guard_charges() returns trigger language plpgsql as $$
begin
  if tg_op = 'UPDATE' and to_jsonb(new) - 'invoice_id' = to_jsonb(old) - 'invoice_id' then
    return new;
  elsif tg_op = 'DELETE' and not exists (
    select from invoices where (organization_id, id) = (old.organization_id, old.invoice_id) and status <> 'draft'
  ) then
    return old;
  end if;
  raise exception 'charges is append-only' using errcode = 'restrict_violation';
end $$;
create trigger append_only before update or delete on charges for each row execute function guard_charges();
create trigger never_emptied before truncate on charges execute function refuse_change();

-- due_date is the day on which it is billed alone, if no invoice is coming.
create table invoice_items (
  organization_id ref not null,
  id ref not null,
  company_id ref not null,
  location_id ref,
  currency text not null,
  kind text not null check (kind in ('item', 'deposit')),
  description text not null,
  quantity numeric(18, 4) not null check (quantity > 0),
  unit_amount_minor bigint not null,
  tax_code text,
  account_code text,
  bill_on date,
  due_date date not null,
  invoice_id ref,
  created_at timestamptz not null,
  primary key (organization_id, id),
  foreign key (organization_id, company_id) references companies,
  foreign key (organization_id, location_id) references locations,
  foreign key (organization_id, invoice_id) references invoices deferrable initially deferred
);
create index on invoice_items (organization_id, company_id, id);
create index invoice_items_pending on invoice_items (organization_id, due_date) where invoice_id is null;
create index on invoice_items (organization_id, invoice_id) where invoice_id is not null;

-- occurred_on is the date in the organization's time zone.
create table usage_events (
  organization_id ref not null,
  id ref not null,
  company_id ref not null,
  quantity numeric(18, 4) not null check (quantity > 0),
  occurred_at timestamptz not null,
  occurred_on date not null,
  external_id text,
  created_at timestamptz not null,
  primary key (organization_id, id),
  foreign key (organization_id, company_id) references companies
);
create index on usage_events (organization_id, company_id, occurred_on) include (quantity);
create unique index usage_events_once on usage_events (organization_id, company_id, external_id)
  where external_id is not null;

-- A month is known by its first day. It is pending until a run has dealt with all that was used in it.
create table usage_months (
  organization_id ref not null,
  company_id ref not null,
  month date not null,
  used numeric(24, 4) not null,
  pending boolean not null default true,
  primary key (organization_id, company_id, month),
  foreign key (organization_id, company_id) references companies
);
create index usage_months_pending on usage_months (organization_id, month) where pending;

-- Excess that has been billed. It freezes the month's allowance and price for late events.
create table usage_charges (
  organization_id ref not null,
  id ref not null,
  company_id ref not null,
  month date not null,
  invoice_id ref not null,
  quantity numeric(18, 4) not null check (quantity > 0),
  allowance jsonb not null,
  primary key (organization_id, id),
  foreign key (organization_id, company_id, month) references usage_months,
  foreign key (organization_id, invoice_id) references invoices deferrable initially deferred
);
create index on usage_charges (organization_id, company_id, month);
create index on usage_charges (organization_id, invoice_id);

create table billing_runs (
  organization_id ref not null references organizations,
  id ref not null,
  as_of date not null,
  trigger text not null check (trigger in ('manual', 'schedule')),
  batches integer not null,
  companies integer not null,
  tally jsonb,
  created_at timestamptz not null,
  finished_at timestamptz,
  primary key (organization_id, id)
);

-- The work that an unfinished run has left, and what its finished batches made. Both go when it ends.
create table billing_run_batches (
  organization_id ref not null,
  billing_run_id ref not null,
  position integer not null,
  company_ids text[] not null,
  size integer not null generated always as (cardinality(company_ids)) stored,
  primary key (organization_id, billing_run_id, position),
  foreign key (organization_id, billing_run_id) references billing_runs
);

create table billing_run_tallies (
  organization_id ref not null,
  billing_run_id ref not null,
  id ref not null,
  tally jsonb not null,
  primary key (organization_id, billing_run_id, id),
  foreign key (organization_id, billing_run_id) references billing_runs
);
`;
