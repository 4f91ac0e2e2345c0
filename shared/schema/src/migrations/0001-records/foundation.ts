export const foundation = `
-- Ids sort by age, and byte order keeps that true and cheap in any database locale.
create domain ref as text collate "C";

create function refuse_change() returns trigger language plpgsql as $$
begin
  raise exception '% is append-only', tg_table_name using errcode = 'restrict_violation';
end $$;

create table installation (
  id ref primary key,
  mode text not null check (mode in ('live', 'sandbox')),
  clock_offset_ms bigint not null default 0,
  check (mode = 'sandbox' or clock_offset_ms = 0)
);
create unique index installation_is_single on installation ((true));

create table organizations (
  id ref primary key,
  name text not null,
  currency text not null,
  timezone text not null,
  settings jsonb not null,
  closed_through date,
  created_at timestamptz not null
);

-- An organization whose records were put back to an earlier time, and may be behind Stripe and Xero.
create table holds (
  organization_id ref primary key references organizations,
  known_through timestamptz not null,
  placed_at timestamptz not null,
  stripe_read_at timestamptz,
  xero_read_at timestamptz,
  obstacle text,
  seen_numbers jsonb not null default '{}',
  confirmed_at timestamptz
);

create table logos (
  organization_id ref primary key references organizations,
  content_type text not null,
  content bytea not null,
  updated_at timestamptz not null
);

-- Commands, provider webhooks and the outbox. A request is the kept answer to an idempotent direct write.
create table jobs (
  id ref primary key,
  position bigint generated always as identity,
  organization_id ref references organizations,
  kind text not null check (kind in ('command', 'webhook', 'task', 'request')),
  queue text not null,
  name text not null,
  lane ref not null,
  payload jsonb not null,
  status text not null default 'pending' check (status in ('pending', 'done', 'failed', 'parked')),
  run_at timestamptz not null,
  attempts integer not null default 0,
  last_error text,
  progress jsonb,
  result json,
  error jsonb,
  actor jsonb,
  idempotency_key text,
  request_hash text,
  trace_parent text,
  created_at timestamptz not null,
  finished_at timestamptz
);
create index jobs_by_lane on jobs (lane, position) where status = 'pending';
create index jobs_due on jobs (queue, run_at) where status = 'pending';
create index jobs_parked on jobs (organization_id, id) where status = 'parked';
create index jobs_finished on jobs (finished_at) where status in ('done', 'failed');

create table schedules (
  name text primary key,
  queue text not null,
  checked_at timestamptz not null
);

create table uploads (
  organization_id ref not null references organizations,
  id ref not null,
  content bytea not null,
  created_at timestamptz not null,
  primary key (organization_id, id)
);
-- Uncompressed, a slice can be read without reading all that comes before it.
alter table uploads alter content set storage external;

create table audit_log (
  organization_id ref not null references organizations,
  id ref not null,
  actor jsonb not null,
  action text not null,
  object_id ref,
  before jsonb,
  after jsonb,
  note text,
  created_at timestamptz not null,
  primary key (organization_id, id)
);
create index on audit_log (organization_id, object_id, id);
create trigger append_only before update or delete or truncate on audit_log execute function refuse_change();

create table events (
  organization_id ref not null references organizations,
  id ref not null,
  type text not null,
  object_id ref not null,
  data jsonb not null,
  created_at timestamptz not null,
  primary key (organization_id, id)
);
create index on events (organization_id, object_id);

create table findings (
  organization_id ref not null references organizations,
  id ref not null,
  kind text not null,
  subject ref not null,
  status text not null default 'open' check (status in ('open', 'resolved', 'dismissed')),
  severity text not null check (severity in ('problem', 'review')),
  message text not null,
  cause text,
  remedy text,
  amount_minor bigint,
  currency text,
  concerns jsonb not null,
  records jsonb,
  fix jsonb,
  occurred_on date not null,
  note text,
  created_at timestamptz not null,
  closed_at timestamptz,
  primary key (organization_id, id)
);
-- A dismissed finding keeps its place, so that the same cause does not raise it again.
create unique index findings_once on findings (organization_id, kind, subject) where status <> 'resolved';
create index on findings (organization_id, status, id);
`;
