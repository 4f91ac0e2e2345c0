export const settlement = `
-- As with invoices, room on each page lets an allocation move its total without writing to an index.
create table payments (
  organization_id ref not null,
  id ref not null,
  company_id ref not null,
  status text not null default 'succeeded' check (status in ('succeeded', 'reversed')),
  origin text not null check (origin in ('stripe', 'operator', 'xero', 'bank_line', 'import')),
  source text,
  method text not null,
  account ref not null,
  currency text not null,
  amount_minor bigint not null check (amount_minor > 0),
  surcharge_minor bigint not null default 0 check (surcharge_minor >= 0),
  allocated_minor bigint not null default 0 check (allocated_minor >= 0),
  refunded_minor bigint not null default 0,
  paid_at timestamptz not null,
  paid_on date not null,
  reference text,
  processor text,
  stripe_account_id text,
  stripe_payment_intent_id ref,
  stripe_charge_id ref,
  attempt_id ref,
  settlement_currency text,
  settlement_gross_minor bigint,
  fee_minor bigint,
  payout_id ref,
  external_id text,
  reversed_on date,
  created_at timestamptz not null,
  primary key (organization_id, id),
  constraint payments_intent_is_no_session check (stripe_payment_intent_id !~ '^cs_'),
  constraint payments_intent_has_account check (stripe_payment_intent_id is null or stripe_account_id is not null),
  constraint payments_not_over_allocated check (allocated_minor + surcharge_minor <= amount_minor),
  constraint payments_not_over_refunded check (refunded_minor between 0 and amount_minor),
  constraint payments_once_per_intent unique (stripe_payment_intent_id, stripe_account_id),
  foreign key (organization_id, company_id) references companies,
  foreign key (organization_id, account) references accounts
) with (fillfactor = 50);
create unique index payments_by_external_id on payments (organization_id, origin, external_id)
  where external_id is not null;
create index on payments (organization_id, company_id, id);
create index on payments (organization_id, paid_on, id);
create index on payments (organization_id, stripe_charge_id) where stripe_charge_id is not null;
create index on payments (organization_id, payout_id, id) where payout_id is not null;

-- A lot of customer credit. Every credit note makes one, as does money that no invoice needed.
create table credits (
  organization_id ref not null,
  id ref not null,
  company_id ref not null,
  currency text not null,
  credit_note_id ref,
  payment_id ref,
  amount_minor bigint not null check (amount_minor > 0),
  allocated_minor bigint not null default 0 check (allocated_minor >= 0),
  refunded_minor bigint not null default 0 check (refunded_minor >= 0),
  cancelled_minor bigint not null default 0 check (cancelled_minor >= 0),
  remaining_minor bigint not null generated always as (
    amount_minor - allocated_minor - refunded_minor - cancelled_minor) stored,
  credited_on date not null,
  created_at timestamptz not null,
  primary key (organization_id, id),
  unique (organization_id, credit_note_id),
  constraint credits_have_one_source check (num_nonnulls(credit_note_id, payment_id) = 1),
  constraint credits_not_over_used check (remaining_minor >= 0),
  foreign key (organization_id, company_id) references companies,
  foreign key (organization_id, credit_note_id) references credit_notes,
  foreign key (organization_id, payment_id) references payments
);
create index credits_unused on credits (organization_id, company_id) where remaining_minor > 0;
create index on credits (organization_id, payment_id) where payment_id is not null;

-- A negative row takes back all or part of the row that it names.
create table allocations (
  organization_id ref not null,
  id ref not null,
  invoice_id ref not null,
  payment_id ref,
  credit_id ref,
  amount_minor bigint not null check (amount_minor <> 0),
  reverses_id ref,
  allocated_on date not null,
  created_at timestamptz not null,
  primary key (organization_id, id),
  check (num_nonnulls(payment_id, credit_id) = 1),
  check ((amount_minor < 0) = (reverses_id is not null)),
  foreign key (organization_id, invoice_id) references invoices,
  foreign key (organization_id, payment_id) references payments,
  foreign key (organization_id, credit_id) references credits,
  foreign key (organization_id, reverses_id) references allocations
);
create index on allocations (organization_id, invoice_id);
create index on allocations (organization_id, payment_id) where payment_id is not null;
create index on allocations (organization_id, credit_id) where credit_id is not null;
create trigger append_only before update or delete or truncate on allocations execute function refuse_change();

-- The running totals carry the checks, so no allocation can exceed its invoice or its source.
create function total_allocations() returns trigger language plpgsql as $$
begin
  update invoices set paid_minor = paid_minor + sums.paid, credited_minor = credited_minor + sums.credited
  from (
    select organization_id, invoice_id,
      coalesce(sum(amount_minor) filter (where payment_id is not null), 0) as paid,
      coalesce(sum(amount_minor) filter (where credit_id is not null), 0) as credited
    from added group by 1, 2
  ) sums where (invoices.organization_id, invoices.id) = (sums.organization_id, sums.invoice_id);
  update payments set allocated_minor = allocated_minor + sums.amount
  from (select organization_id, payment_id, sum(amount_minor) as amount from added group by 1, 2) sums
  where (payments.organization_id, payments.id) = (sums.organization_id, sums.payment_id);
  update credits set allocated_minor = allocated_minor + sums.amount
  from (select organization_id, credit_id, sum(amount_minor) as amount from added group by 1, 2) sums
  where (credits.organization_id, credits.id) = (sums.organization_id, sums.credit_id);
  return null;
end $$;
create trigger keep_totals after insert on allocations referencing new table as added
  execute function total_allocations();

-- A requested refund is an intent: it reserves its amount, and is booked once the money has moved.
create table refunds (
  organization_id ref not null,
  id ref not null,
  payment_id ref not null,
  company_id ref not null,
  status text not null check (status in ('requested', 'pending', 'succeeded', 'failed')),
  origin text not null check (origin in ('stripe', 'operator', 'xero', 'bank_line', 'import')),
  currency text not null,
  amount_minor bigint not null check (amount_minor > 0),
  reason text,
  notify_payer boolean not null default false,
  draw_first ref,
  command_id ref,
  accepted_at timestamptz,
  failure_reason text,
  stripe_refund_id ref,
  refunded_on date,
  failed_on date,
  payout_id ref,
  external_id text,
  external jsonb,
  created_at timestamptz not null,
  primary key (organization_id, id),
  unique (organization_id, stripe_refund_id),
  unique (organization_id, origin, external_id),
  foreign key (organization_id, payment_id) references payments,
  foreign key (organization_id, company_id) references companies
);
create index on refunds (organization_id, payment_id);

create function total_refunds() returns trigger language plpgsql as $$
begin
  update payments set refunded_minor = refunded_minor
    + case when new.status = 'failed' then 0 else new.amount_minor end
    - case when tg_op = 'INSERT' or old.status = 'failed' then 0 else old.amount_minor end
  where (organization_id, id) = (new.organization_id, new.payment_id);
  return null;
end $$;
create trigger keep_totals after insert or update of status, amount_minor on refunds for each row
  execute function total_refunds();

-- What a refund draws on. One on an allocation draws on the lot of the credit note that it made.
create table refund_draws (
  organization_id ref not null,
  refund_id ref not null,
  position integer not null,
  kind text not null check (kind in ('credit', 'allocation', 'surcharge', 'unexplained')),
  credit_id ref,
  invoice_id ref,
  amount_minor bigint not null check (amount_minor > 0),
  primary key (organization_id, refund_id, position),
  check ((credit_id is not null) = (kind in ('credit', 'allocation'))),
  foreign key (organization_id, refund_id) references refunds,
  foreign key (organization_id, credit_id) references credits,
  foreign key (organization_id, invoice_id) references invoices
);
create index on refund_draws (organization_id, invoice_id);
`;
