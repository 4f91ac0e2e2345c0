export const ledger = `
create table accounts (
  organization_id ref not null references organizations,
  code ref not null,
  name text not null,
  type text not null check (type in ('asset', 'liability', 'equity', 'income', 'expense')),
  primary key (organization_id, code)
);

-- A row moves one amount from the credit account to the debit account, so it cannot be out of balance.
create table ledger (
  organization_id ref not null,
  id bigint generated always as identity,
  entry_id ref not null,
  entry_kind text not null,
  source_id ref not null,
  debit_account ref not null,
  credit_account ref not null,
  amount_minor bigint not null check (amount_minor > 0),
  currency text not null,
  company_id ref,
  location_id ref,
  invoice_id ref,
  tax_code text,
  tax_percent numeric(8, 4),
  event_date date not null,
  posting_date date not null,
  created_at timestamptz not null,
  primary key (organization_id, id),
  check (debit_account <> credit_account),
  check (posting_date >= event_date),
  foreign key (organization_id, debit_account) references accounts,
  foreign key (organization_id, credit_account) references accounts,
  foreign key (organization_id, company_id) references companies,
  foreign key (organization_id, location_id) references locations
);
create index on ledger (organization_id, source_id);
create index on ledger (organization_id, posting_date, id);
create trigger append_only before update or delete or truncate on ledger execute function refuse_change();

create function refuse_closed_period() returns trigger language plpgsql as $$
begin
  if exists (
    select from added join organizations on organizations.id = added.organization_id
    where added.posting_date <= organizations.closed_through
  ) then
    raise exception 'nothing can be posted into a closed period' using errcode = 'check_violation';
  end if;
  return null;
end $$;
create trigger open_period_only after insert on ledger referencing new table as added
  execute function refuse_closed_period();
`;
