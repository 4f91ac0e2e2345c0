export const givingBack = `
create table disputes (
  organization_id ref not null,
  id ref not null,
  payment_id ref not null,
  company_id ref not null,
  stripe_dispute_id ref not null,
  status text not null,
  reason text,
  currency text not null,
  amount_minor bigint not null,
  withdrawn_minor bigint not null default 0,
  outcome text check (outcome in ('owed_again', 'bad_debt')),
  opened_on date not null,
  created_at timestamptz not null,
  primary key (organization_id, id),
  unique (organization_id, stripe_dispute_id),
  foreign key (organization_id, payment_id) references payments,
  foreign key (organization_id, company_id) references companies
);
create index on disputes (organization_id, payment_id);
`;
