export const imports = `
create table imports (
  organization_id ref not null references organizations,
  id ref not null,
  kind text not null,
  status text not null default 'done' check (status in ('done', 'undone')),
  counts jsonb not null,
  created_at timestamptz not null,
  primary key (organization_id, id)
);
`;
