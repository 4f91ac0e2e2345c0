export const notifications = `
create table webhook_endpoints (
  organization_id ref not null references organizations,
  id ref not null,
  url text not null,
  description text,
  event_types text[] not null,
  secret_encrypted text not null,
  previous_secret_encrypted text,
  previous_secret_expires_at timestamptz,
  enabled boolean not null default true,
  created_at timestamptz not null,
  primary key (organization_id, id)
);

create table webhook_deliveries (
  organization_id ref not null,
  id ref not null,
  endpoint_id ref not null,
  event_id ref not null,
  event_type text not null,
  status text not null default 'pending' check (status in ('pending', 'delivered', 'failed')),
  failures integer not null default 0,
  attempts jsonb not null default '[]',
  next_attempt_at timestamptz not null,
  created_at timestamptz not null,
  primary key (organization_id, id),
  unique (organization_id, endpoint_id, event_id),
  foreign key (organization_id, endpoint_id) references webhook_endpoints on delete cascade
);
create index on webhook_deliveries (organization_id, endpoint_id, id);
create index webhook_deliveries_due on webhook_deliveries (organization_id, endpoint_id, next_attempt_at, id)
  where status = 'pending';

create table emails (
  organization_id ref not null references organizations,
  id ref not null,
  template text not null,
  object_id ref not null,
  company_id ref,
  requested_address text,
  address text,
  subject text,
  status text not null default 'pending' check (status in ('pending', 'sent', 'skipped', 'failed')),
  reason text,
  error text,
  attempts integer not null default 0,
  next_attempt_at timestamptz not null,
  sent_at timestamptz,
  created_at timestamptz not null,
  primary key (organization_id, id)
);
create index on emails (organization_id, object_id, id);
create index on emails (organization_id, company_id, id);
create index emails_due on emails (organization_id, next_attempt_at, id) where status = 'pending';
create index emails_unsent on emails (organization_id, status, id) where status in ('failed', 'skipped');
`;
