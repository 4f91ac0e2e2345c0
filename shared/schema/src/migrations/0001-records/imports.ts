export const imports = `
create table imports (
  organization_id ref not null references organizations,
  id ref not null,
  kind text not null,
  status text not null default 'done' check (status in ('done', 'undone')),
  file_name text,
  counts jsonb not null,
  created_at timestamptz not null,
  undone_at timestamptz,
  primary key (organization_id, id)
);

-- What each batch of an import did, so that its rows are recognised again and it can be undone.
create table import_batches (
  organization_id ref not null,
  id ref not null,
  import_id ref not null,
  fingerprints text[] not null,
  made_ids text[] not null,
  filled_in jsonb not null,
  primary key (organization_id, id),
  foreign key (organization_id, import_id) references imports on delete cascade
);
create index on import_batches (organization_id, import_id, id);

create index on invoices (organization_id, number) where import_id is not null;
create index on credit_notes (organization_id, number) where import_id is not null;
`;
