export const collection = `
create table stripe_connections (
  organization_id ref primary key references organizations,
  kind text not null check (kind in ('onboarded', 'oauth', 'own_key')),
  status text not null check (status in ('onboarding', 'connected', 'disconnected')),
  account_id text not null check (account_id <> ''),
  livemode boolean not null,
  default_currency text,
  secret_key_encrypted text,
  webhook_secret_encrypted text,
  cut_over_date date not null,
  opening_balance jsonb not null default '{}',
  connected_at timestamptz not null
);
create unique index stripe_account_has_one_owner on stripe_connections (account_id) where status <> 'disconnected';

-- An attempt is the stored intent to take money. While it is creating, its outcome may be unknown.
create table payment_attempts (
  organization_id ref not null,
  id ref not null,
  payment_request_id bigint generated always as identity,
  company_id ref not null,
  kind text not null check (kind in ('checkout', 'saved_card')),
  status text not null check (status in ('creating', 'open', 'processing', 'succeeded', 'failed', 'expired')),
  currency text not null,
  amount_minor bigint not null check (amount_minor > 0),
  surcharge_minor bigint not null default 0,
  stripe_account_id text not null,
  stripe_checkout_session_id ref,
  stripe_payment_intent_id ref,
  created_at timestamptz not null,
  primary key (organization_id, id),
  constraint attempts_intent_is_no_session check (stripe_payment_intent_id !~ '^cs_'),
  foreign key (organization_id, company_id) references companies
);
alter table payments add foreign key (organization_id, attempt_id) references payment_attempts;

create table attempt_invoices (
  organization_id ref not null,
  attempt_id ref not null,
  invoice_id ref not null,
  amount_minor bigint not null check (amount_minor > 0),
  unresolved boolean not null default true,
  primary key (organization_id, attempt_id, invoice_id),
  foreign key (organization_id, attempt_id) references payment_attempts,
  foreign key (organization_id, invoice_id) references invoices
);
create unique index one_unresolved_attempt on attempt_invoices (organization_id, invoice_id) where unresolved;
create index on attempt_invoices (organization_id, invoice_id);

create table payment_methods (
  organization_id ref not null,
  id ref not null,
  company_id ref not null,
  stripe_account_id text not null,
  type text not null,
  brand text,
  last4 text,
  exp_month integer,
  exp_year integer,
  is_default boolean not null default false,
  created_at timestamptz not null,
  primary key (organization_id, id),
  foreign key (organization_id, company_id) references companies
);
create index on payment_methods (organization_id, company_id);
create unique index one_default_method on payment_methods (organization_id, company_id) where is_default;

create table bookings (
  organization_id ref not null,
  id ref not null,
  company_id ref not null,
  invoice_id ref not null,
  status text not null check (status in ('pending_payment', 'confirmed', 'cancelled')),
  created_at timestamptz not null,
  primary key (organization_id, id),
  unique (organization_id, invoice_id),
  foreign key (organization_id, company_id) references companies,
  foreign key (organization_id, invoice_id) references invoices
);
`;
