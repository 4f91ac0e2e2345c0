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
`;
