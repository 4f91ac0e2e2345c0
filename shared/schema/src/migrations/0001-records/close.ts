export const close = `
create table reconciliations (
  organization_id ref not null references organizations,
  id ref not null,
  from_date date not null,
  to_date date not null,
  report jsonb,
  created_at timestamptz not null,
  primary key (organization_id, id)
);
`;
