export const invoicing = `
create table invoice_versions (
  organization_id ref not null,
  invoice_id ref not null,
  version integer not null,
  invoice jsonb not null,
  reason text not null,
  replaced_at timestamptz not null,
  primary key (organization_id, invoice_id, version),
  foreign key (organization_id, invoice_id) references invoices
);
`;
