export const close = `
create table reconciliations (
  organization_id ref not null references organizations,
  id ref not null,
  from_date date not null,
  to_date date not null,
  nightly boolean not null,
  report json not null,
  ledger_rows bigint not null,
  closed_at timestamptz,
  note text,
  created_at timestamptz not null,
  primary key (organization_id, id)
);

-- The findings that were open when a period was checked.
create table reconciliation_findings (
  organization_id ref not null,
  reconciliation_id ref not null,
  finding_id ref not null,
  primary key (organization_id, reconciliation_id, finding_id),
  foreign key (organization_id, reconciliation_id) references reconciliations on delete cascade,
  foreign key (organization_id, finding_id) references findings
);

-- Stripe's own record of its charges, as last read from its API or from an uploaded export.
create table stripe_charges (
  organization_id ref not null references organizations,
  source text not null check (source in ('api', 'export')),
  id ref not null,
  payment_intent_id ref,
  status text not null check (status in ('succeeded', 'pending', 'failed', 'missing')),
  currency text not null,
  amount_minor bigint not null,
  refunded_minor bigint not null,
  fee_minor bigint,
  fee_currency text,
  description text,
  ours boolean not null,
  charged_on date not null,
  seen_at timestamptz not null,
  primary key (organization_id, source, id)
);
create index on stripe_charges (organization_id, charged_on);
create index on stripe_charges (organization_id, payment_intent_id);

-- The days that each uploaded export covers.
create table stripe_exports (
  organization_id ref not null references organizations,
  id ref not null,
  from_date date not null,
  to_date date not null,
  created_at timestamptz not null,
  primary key (organization_id, id)
);

create index on findings (organization_id, occurred_on) where status = 'open';
create index on findings using gin (concerns jsonb_path_ops);
`;
