export const payouts = `
create table payouts (
  organization_id ref not null references organizations,
  id ref not null,
  origin text not null check (origin in ('stripe', 'import')),
  processor text,
  external_id text,
  stripe_account_id text,
  method text not null check (method in ('automatic', 'manual', 'instant')),
  status text not null check (status in ('pending', 'in_transit', 'paid', 'failed', 'canceled')),
  reconciliation text not null default 'pending'
    check (reconciliation in ('pending', 'reconciled', 'unexplained', 'unclassified', 'not_itemised')),
  itemised boolean not null default false,
  currency text not null,
  amount_minor bigint not null,
  unexplained_minor bigint not null default 0,
  description text,
  failure_reason text,
  created_on date not null,
  arrival_date date not null,
  paid_on date,
  failed_on date,
  external jsonb,
  created_at timestamptz not null,
  primary key (organization_id, id),
  unique (organization_id, origin, external_id)
);
create index on payouts (organization_id, arrival_date);
alter table payments add foreign key (organization_id, payout_id) references payouts;
alter table refunds add foreign key (organization_id, payout_id) references payouts;

create table classification_rules (
  organization_id ref not null references organizations,
  id ref not null,
  type text,
  description_contains text,
  account ref not null,
  tax_code text,
  created_at timestamptz not null,
  primary key (organization_id, id),
  check (num_nonnulls(type, description_contains) > 0),
  foreign key (organization_id, account) references accounts
);

-- The id is Stripe's, so that no movement can be stored twice.
create table balance_transactions (
  organization_id ref not null references organizations,
  id ref not null,
  stripe_account_id text not null,
  type text not null,
  reporting_category text not null,
  source_id ref,
  stripe_payment_intent_id ref,
  description text,
  currency text not null,
  amount_minor bigint not null,
  fee_minor bigint not null,
  fee_tax_minor bigint not null,
  net_minor bigint not null,
  occurred_at timestamptz not null,
  occurred_on date not null,
  kind text not null check (kind in ('payment', 'refund', 'dispute', 'payout', 'fee', 'reserve', 'failed_payment',
    'waiting', 'unclassified', 'classified', 'before_cut_over')),
  ours boolean not null default false,
  chased_at timestamptz,
  account ref,
  tax_code text,
  rule_id ref,
  payout_id ref,
  payment_id ref,
  refund_id ref,
  dispute_id ref,
  primary key (organization_id, id),
  check (net_minor = amount_minor - fee_minor),
  foreign key (organization_id, account) references accounts,
  foreign key (organization_id, payout_id) references payouts,
  foreign key (organization_id, payment_id) references payments,
  foreign key (organization_id, refund_id) references refunds,
  foreign key (organization_id, dispute_id) references disputes
);
create index on balance_transactions (organization_id, occurred_at, id);
create index on balance_transactions (organization_id, payout_id, occurred_at, id) where payout_id is not null;
create index on balance_transactions (organization_id, payment_id) where payment_id is not null;
create index on balance_transactions (organization_id, source_id);
create index on balance_transactions (organization_id, stripe_payment_intent_id);
create index balance_transactions_unplaced on balance_transactions (organization_id, id)
  where kind in ('waiting', 'unclassified');

-- Running totals, so that showing a payout does not read every payment in it. Its own row is not one of its parts.
create table payout_parts (
  organization_id ref not null,
  payout_id ref not null,
  kind text not null,
  count bigint not null,
  gross_minor bigint not null,
  fee_minor bigint not null,
  primary key (organization_id, payout_id, kind),
  foreign key (organization_id, payout_id) references payouts
);

create function count_payout_parts() returns trigger language plpgsql as $$
declare
  sign integer := tg_argv[0];
begin
  insert into payout_parts as parts
  select txn.organization_id, payout_id, kind, sign * count(*), sign * sum(txn.amount_minor), sign * sum(fee_minor)
  from counted txn join payouts on (payouts.organization_id, payouts.id) = (txn.organization_id, txn.payout_id)
  where (txn.type, txn.source_id) is distinct from ('payout', payouts.external_id)
  group by 1, 2, 3
  on conflict (organization_id, payout_id, kind) do update set count = parts.count + excluded.count,
    gross_minor = parts.gross_minor + excluded.gross_minor, fee_minor = parts.fee_minor + excluded.fee_minor;
  return null;
end $$;
create trigger count_inserted after insert on balance_transactions referencing new table as counted
  execute function count_payout_parts('1');
create trigger count_updated after update on balance_transactions referencing new table as counted
  execute function count_payout_parts('1');
create trigger uncount_updated after update on balance_transactions referencing old table as counted
  execute function count_payout_parts('-1');
create trigger uncount_deleted after delete on balance_transactions referencing old table as counted
  execute function count_payout_parts('-1');

-- How far an account's balance transactions have been read, and under which cut-over date.
create table stripe_sweeps (
  organization_id ref not null references organizations,
  stripe_account_id text not null,
  cut_over_date date not null,
  swept_through timestamptz not null,
  measured_opening_balance jsonb,
  primary key (organization_id, stripe_account_id)
);
`;
