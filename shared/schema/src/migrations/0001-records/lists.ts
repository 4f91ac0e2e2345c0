export const lists = `
-- What lists and searches are narrowed by, so that a page never reads the rows that it leaves out.
-- A partial index costs a billing run nothing. One that starts with an id needs no organization, as ids are unique.
create extension if not exists pg_trgm;
create index companies_search on companies using gin (name gin_trgm_ops, email gin_trgm_ops);

create index memberships_search on memberships using gin (member_name gin_trgm_ops) where member_name is not null;
create index memberships_ending on memberships (organization_id, id) where end_date is not null;
create index on memberships (start_date, organization_id);
create index on membership_terms (plan_id, membership_id);
create index on membership_terms (location_id, membership_id) where location_id is not null;

create index invoices_unpaid on invoices (organization_id, due_date, id) where status in ('open', 'failed');
create index invoices_by_location on invoices (organization_id, location_id, id) where location_id is not null;
create index invoices_by_run on invoices (organization_id, billing_run_id, id) where billing_run_id is not null;
create index invoices_imported on invoices (organization_id, id) where kind = 'imported';
create index invoices_reference_search on invoices using gin (reference gin_trgm_ops) where reference is not null;
create index invoices_foreign_number_search on invoices using gin (number gin_trgm_ops)
  where series_number is null and number is not null;
create index invoice_lines_deposits on invoice_lines (organization_id, invoice_id) where kind = 'deposit';
create index on credit_notes (organization_id, issue_date, id);
create index credit_notes_void on credit_notes (organization_id, id) where status = 'void';

create index payments_reversed on payments (organization_id, id) where status = 'reversed';
create index payments_imported on payments (organization_id, id) where origin = 'import';
create index attempts_unsuccessful on payment_attempts (organization_id, status, id) where status in ('failed', 'expired');
create index refunds_unbooked on refunds (organization_id, draw_first) where refunded_on is null;
create index on balance_transactions (organization_id, kind, occurred_at, id) where kind <> 'payment';
create index on balance_transactions (organization_id, type, occurred_at, id) where type <> 'charge';
create index on emails (organization_id, template, id);

create index on ledger (company_id, id) where company_id is not null;
create index on ledger (organization_id, debit_account, id);
create index on ledger (organization_id, credit_account, id);
create index on ledger (currency, organization_id);
create index on events (organization_id, type, id);
create index on events (organization_id, created_at, id);
create index on audit_log (organization_id, created_at, id);
create index on audit_log (organization_id, action text_pattern_ops);
`;
