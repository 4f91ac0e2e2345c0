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
  webhook_endpoint_id text,
  cut_over_date date not null,
  opening_balance jsonb not null default '{}',
  connected_at timestamptz not null
);
create unique index stripe_account_has_one_owner on stripe_connections (account_id) where status <> 'disconnected';
create index stripe_own_keys on stripe_connections (livemode) where kind = 'own_key';

-- The Stripe customers known to be a company's. One that the account does not have is kept as not found.
create table stripe_customers (
  organization_id ref not null,
  stripe_account_id text not null,
  id text not null,
  company_id ref not null,
  found boolean not null,
  primary key (organization_id, stripe_account_id, id),
  foreign key (organization_id, company_id) references companies on delete cascade
);
create index on stripe_customers (organization_id, company_id);

-- An attempt is the stored intent to take money. While it is creating, its outcome may be unknown.
-- An abandoned one was still pending when its Stripe account was disconnected. Its amount includes the surcharge.
create table payment_attempts (
  organization_id ref not null,
  id ref not null,
  payment_request_id bigint generated always as identity,
  company_id ref not null,
  kind text not null check (kind in ('checkout', 'saved_card')),
  status text not null check (
    status in ('creating', 'open', 'processing', 'succeeded', 'failed', 'expired', 'abandoned')),
  job_id ref,
  automatic boolean not null default false,
  currency text not null,
  amount_minor bigint not null check (amount_minor > 0),
  surcharge_minor bigint not null default 0,
  stripe_account_id text not null,
  stripe_checkout_session_id ref,
  stripe_payment_intent_id ref,
  payment_method_id ref,
  request jsonb,
  checkout_terms text,
  checkout_url text,
  withdrawn boolean not null default false,
  failed_charge_id text,
  failure_code text,
  failure_message text,
  created_at timestamptz not null,
  primary key (organization_id, id),
  constraint attempts_intent_is_no_session check (stripe_payment_intent_id !~ '^cs_'),
  foreign key (organization_id, company_id) references companies
);
create index on payment_attempts (organization_id, company_id, id);
create index on payment_attempts (organization_id, job_id) where job_id is not null;
create index on payment_attempts (organization_id, stripe_checkout_session_id);
create index attempts_pending on payment_attempts (organization_id, id)
  where status in ('creating', 'open', 'processing', 'abandoned');
alter table payments add foreign key (organization_id, attempt_id) references payment_attempts;
create index on payments (organization_id, attempt_id) where attempt_id is not null;
create index payments_awaiting_fee on payments (organization_id, id) where origin = 'stripe' and fee_minor is null;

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
  stripe_customer_id text not null,
  type text not null,
  brand text,
  last4 text,
  exp_month integer,
  exp_year integer,
  is_default boolean not null default false,
  unusable_reason text,
  created_at timestamptz not null,
  primary key (organization_id, id),
  foreign key (organization_id, company_id) references companies on delete cascade
);
create index on payment_methods (organization_id, company_id);
create unique index one_default_method on payment_methods (organization_id, company_id) where is_default;

-- A setup page that has been opened and whose outcome is not yet known.
create table pending_setups (
  organization_id ref not null references organizations,
  id ref not null,
  stripe_account_id text not null,
  created_at timestamptz not null,
  primary key (organization_id, id)
);

-- An invoice whose charge failed. With no next_retry_on its retries are spent, until the default card changes.
create table dunning (
  organization_id ref not null,
  invoice_id ref not null,
  payment_method_id ref,
  requested boolean not null,
  first_failed_on date not null,
  retries integer not null,
  next_retry_on date,
  primary key (organization_id, invoice_id),
  foreign key (organization_id, invoice_id) references invoices on delete cascade
);

create table reminders (
  organization_id ref not null,
  invoice_id ref not null,
  reminded_on date not null,
  primary key (organization_id, invoice_id, reminded_on),
  foreign key (organization_id, invoice_id) references invoices on delete cascade
);

create table bookings (
  organization_id ref not null,
  id ref not null,
  company_id ref not null,
  invoice_id ref not null,
  status text not null check (status in ('pending_payment', 'confirmed', 'cancelled')),
  job_id ref not null,
  starts_at timestamptz,
  ends_at timestamptz,
  expires_at timestamptz not null,
  created_at timestamptz not null,
  primary key (organization_id, id),
  unique (organization_id, invoice_id),
  unique (organization_id, job_id),
  foreign key (organization_id, company_id) references companies,
  foreign key (organization_id, invoice_id) references invoices
);
create index on bookings (organization_id, company_id, id);
create index on bookings (organization_id, status, id);
`;
