export const notifications = `
create table webhook_endpoints (
  organization_id ref not null references organizations,
  id ref not null,
  url text not null,
  event_types text[] not null,
  secret_encrypted text not null,
  enabled boolean not null default true,
  created_at timestamptz not null,
  primary key (organization_id, id)
);
`;
