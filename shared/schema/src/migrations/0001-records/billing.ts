export const billing = `
create table memberships (
  organization_id ref not null,
  id ref not null,
  order_id bigint generated always as identity,
  company_id ref not null,
  member_name text,
  external_id text,
  currency text not null,
  interval text not null check (interval in ('month', 'quarter', 'year')),
  billing_day integer not null check (billing_day between 1 and 31),
  anchor_date date not null,
  start_date date not null,
  end_date date,
  billed_through date,
  next_due_date date,
  changed_from date,
  import_id ref,
  created_at timestamptz not null,
  primary key (organization_id, id),
  foreign key (organization_id, company_id) references companies
);
create index on memberships (organization_id, company_id);
create unique index memberships_by_external_id on memberships (organization_id, external_id)
  where external_id is not null;

create table membership_terms (
  organization_id ref not null,
  membership_id ref not null,
  effective_date date not null,
  plan_id ref not null,
  location_id ref,
  price_minor bigint not null check (price_minor >= 0),
  quantity numeric(18, 4) not null check (quantity > 0),
  primary key (organization_id, membership_id, effective_date),
  foreign key (organization_id, membership_id) references memberships,
  foreign key (organization_id, plan_id) references plans,
  foreign key (organization_id, location_id) references locations
);
`;
