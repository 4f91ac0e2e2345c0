import type { GeneratedAlways } from 'kysely';

export interface MembershipsTable {
  organization_id: string;
  id: string;
  order_id: GeneratedAlways<number>;
  company_id: string;
  member_name: string | null;
  external_id: string | null;
  currency: string;
  interval: 'month' | 'quarter' | 'year';
  billing_day: number;
  anchor_date: string;
  start_date: string;
  end_date: string | null;
  billed_through: string | null;
  next_due_date: string | null;
  changed_from: string | null;
  import_id: string | null;
  created_at: Date;
}

export interface MembershipTermsTable {
  organization_id: string;
  membership_id: string;
  effective_date: string;
  plan_id: string;
  location_id: string | null;
  price_minor: number;
  quantity: string;
}

export interface BillingTables {
  memberships: MembershipsTable;
  membership_terms: MembershipTermsTable;
}
