export const bank = `
-- A statement says which days the bank's own record is known for. An account with no name is ''.
create table bank_statements (
  organization_id ref not null references organizations,
  id ref not null,
  bank_account text not null,
  format text not null,
  currencies text[] not null,
  from_date date not null,
  to_date date not null,
  line_count integer not null,
  added_count integer not null,
  created_at timestamptz not null,
  primary key (organization_id, id)
);

create table bank_lines (
  organization_id ref not null,
  id ref not null,
  statement_id ref not null,
  date date not null,
  currency text not null,
  amount_minor bigint not null check (amount_minor <> 0),
  description text not null,
  payer text,
  reference text,
  bank_id text,
  status text not null default 'unmatched' check (status in ('unmatched', 'awaiting_xero', 'matched', 'ignored')),
  decided_by text check (decided_by in ('rule', 'operator')),
  note text,
  payout_id ref,
  refund_id ref,
  awaited_invoice_ids text[],
  primary key (organization_id, id),
  foreign key (organization_id, statement_id) references bank_statements,
  foreign key (organization_id, payout_id) references payouts,
  foreign key (organization_id, refund_id) references refunds
);
create index on bank_lines (organization_id, date, amount_minor);
create index on bank_lines (organization_id, status, id);
create index on bank_lines (organization_id, statement_id, id);
-- A payout that failed after it was paid has two lines: one in and one out.
create unique index payout_banked_once on bank_lines (organization_id, payout_id, (amount_minor > 0))
  where payout_id is not null;
create unique index refund_banked_once on bank_lines (organization_id, refund_id) where refund_id is not null;

-- One transfer may have been recorded as several payments, one for each invoice.
create table bank_line_payments (
  organization_id ref not null,
  payment_id ref not null,
  bank_line_id ref not null,
  primary key (organization_id, payment_id),
  foreign key (organization_id, payment_id) references payments,
  foreign key (organization_id, bank_line_id) references bank_lines
);
create index on bank_line_payments (organization_id, bank_line_id);

create index payments_recorded_by_hand on payments (organization_id, amount_minor, paid_on)
  where origin in ('operator', 'xero');
create index invoices_by_foreign_number on invoices (organization_id, upper(number))
  where series_number is null and number is not null;
`;
