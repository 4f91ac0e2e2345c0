export const bank = `
-- A statement says which days the bank's own record is known for.
create table bank_statements (
  organization_id ref not null references organizations,
  id ref not null,
  bank_account text not null,
  currency text not null,
  from_date date not null,
  to_date date not null,
  created_at timestamptz not null,
  primary key (organization_id, id)
);

create table bank_lines (
  organization_id ref not null,
  id ref not null,
  statement_id ref not null,
  date date not null,
  currency text not null,
  amount_minor bigint not null,
  description text not null,
  payout_id ref,
  payment_id ref,
  refund_id ref,
  primary key (organization_id, id),
  foreign key (organization_id, statement_id) references bank_statements,
  foreign key (organization_id, payout_id) references payouts,
  foreign key (organization_id, payment_id) references payments,
  foreign key (organization_id, refund_id) references refunds
);
`;
