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
  booked_movements integer not null default 0,
  outcome text check (outcome in ('owed_again', 'bad_debt')),
  opened_on date not null,
  respond_by timestamptz,
  closed_on date,
  created_at timestamptz not null,
  primary key (organization_id, id),
  unique (organization_id, stripe_dispute_id),
  foreign key (organization_id, payment_id) references payments,
  foreign key (organization_id, company_id) references companies
);
create index on disputes (organization_id, payment_id);

-- Where the money of a lost dispute was taken from. An invoice named here is never charged automatically.
create table dispute_draws (
  organization_id ref not null,
  dispute_id ref not null,
  position integer not null,
  kind text not null check (kind in ('credit', 'allocation', 'surcharge', 'bad_debt')),
  credit_id ref,
  invoice_id ref,
  amount_minor bigint not null check (amount_minor > 0),
  primary key (organization_id, dispute_id, position),
  check ((credit_id is not null) = (kind = 'credit')),
  foreign key (organization_id, dispute_id) references disputes,
  foreign key (organization_id, credit_id) references credits,
  foreign key (organization_id, invoice_id) references invoices
);
create index on dispute_draws (organization_id, invoice_id);
create unique index refunds_once_per_command on refunds (organization_id, command_id, accepted_at);
create index on refunds (organization_id, company_id, id);
create index on refunds (organization_id, payout_id) where payout_id is not null;
`;
