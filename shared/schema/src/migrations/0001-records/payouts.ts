export const payouts = `
create table payouts (
  organization_id ref not null references organizations,
  id ref not null,
  origin text not null check (origin in ('stripe', 'import')),
  processor text,
  external_id text,
  method text not null check (method in ('automatic', 'manual', 'instant')),
  status text not null check (status in ('pending', 'in_transit', 'paid', 'failed', 'canceled')),
  currency text not null,
  amount_minor bigint not null,
  unexplained_minor bigint not null default 0,
  created_on date not null,
  arrival_date date not null,
  external jsonb,
  created_at timestamptz not null,
  primary key (organization_id, id),
  unique (organization_id, origin, external_id)
);
alter table payments add foreign key (organization_id, payout_id) references payouts;
alter table refunds add foreign key (organization_id, payout_id) references payouts;

create table balance_transactions (
  organization_id ref not null references organizations,
  id ref not null,
  stripe_account_id text not null,
  type text not null,
  source_id ref,
  description text,
  currency text not null,
  amount_minor bigint not null,
  fee_minor bigint not null,
  fee_tax_minor bigint not null,
  net_minor bigint not null,
  occurred_on date not null,
  payout_id ref,
  payment_id ref,
  refund_id ref,
  dispute_id ref,
  primary key (organization_id, id),
  check (net_minor = amount_minor - fee_minor),
  foreign key (organization_id, payout_id) references payouts,
  foreign key (organization_id, payment_id) references payments,
  foreign key (organization_id, refund_id) references refunds,
  foreign key (organization_id, dispute_id) references disputes
);
create index on balance_transactions (organization_id, payout_id);
`;
