export const access = `
create table api_keys (
  organization_id ref not null references organizations,
  id ref not null,
  name text not null,
  key_hash text not null unique,
  last_four text not null,
  read_only boolean not null default false,
  company_id ref,
  created_at timestamptz not null,
  revoked_at timestamptz,
  primary key (organization_id, id),
  foreign key (organization_id, company_id) references companies
);
create index on api_keys (organization_id, company_id, id) where company_id is not null;

-- A person is an email address. What an organization knows of them is in its own users.
create table people (
  id ref primary key,
  email text not null unique check (email = lower(email)),
  platform_admin boolean not null default false,
  created_at timestamptz not null
);

create table users (
  organization_id ref not null references organizations,
  id ref not null unique,
  person_id ref not null references people,
  name text,
  role text not null check (role in ('operator_admin', 'operator_read_only', 'company_admin', 'company_member')),
  company_id ref,
  created_at timestamptz not null,
  last_signed_in_at timestamptz,
  primary key (organization_id, id),
  foreign key (organization_id, company_id) references companies,
  check ((company_id is not null) = (role like 'company%'))
);
create unique index users_once on users (person_id, organization_id, coalesce(company_id, ''));
create index on users (organization_id, company_id, id);

-- A confined link, and the session made from it, reach one user's place and none of the person's others.
create table sign_in_links (
  token_hash text primary key,
  person_id ref not null references people,
  user_id ref references users (id) on delete cascade,
  organization_id ref references organizations,
  confined boolean not null,
  expires_at timestamptz not null,
  check (user_id is not null or not confined)
);
create index on sign_in_links (user_id);

-- With no user, the session is a platform admin's, acting in any organization or in none.
create table sessions (
  token_hash text primary key,
  person_id ref not null references people,
  user_id ref references users (id) on delete cascade,
  organization_id ref references organizations,
  confined boolean not null,
  expires_at timestamptz not null,
  check (user_id is not null or not confined)
);
create index on sessions (user_id);
create index on sessions (person_id);

-- What operators pay the host. Nothing here touches an organization's own books.
create table platform_prices (
  id text primary key,
  name text not null,
  currency text not null,
  amount_minor bigint,
  interval text not null,
  interval_count integer not null
);

create table platform_subscriptions (
  organization_id ref primary key references organizations,
  stripe_customer_id text not null unique,
  stripe_subscription_id text,
  stripe_checkout_session_id text,
  status text not null default 'none',
  price_id text,
  current_period_end timestamptz,
  cancel_at_period_end boolean not null default false,
  grace_until timestamptz
);
`;
