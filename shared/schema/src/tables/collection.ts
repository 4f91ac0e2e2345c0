import type { Generated, GeneratedAlways } from 'kysely';

export interface StripeConnectionsTable {
  organization_id: string;
  kind: 'onboarded' | 'oauth' | 'own_key';
  status: 'onboarding' | 'connected' | 'disconnected';
  account_id: string;
  livemode: boolean;
  default_currency: string | null;
  secret_key_encrypted: string | null;
  webhook_secret_encrypted: string | null;
  cut_over_date: string;
  opening_balance: Generated<Record<string, number>>;
  connected_at: Date;
}

export interface PaymentAttemptsTable {
  organization_id: string;
  id: string;
  payment_request_id: GeneratedAlways<number>;
  company_id: string;
  kind: 'checkout' | 'saved_card';
  status: 'creating' | 'open' | 'processing' | 'succeeded' | 'failed' | 'expired';
  currency: string;
  amount_minor: number;
  surcharge_minor: Generated<number>;
  stripe_account_id: string;
  stripe_checkout_session_id: string | null;
  stripe_payment_intent_id: string | null;
  created_at: Date;
}

export interface AttemptInvoicesTable {
  organization_id: string;
  attempt_id: string;
  invoice_id: string;
  amount_minor: number;
  unresolved: Generated<boolean>;
}

export interface PaymentMethodsTable {
  organization_id: string;
  id: string;
  company_id: string;
  stripe_account_id: string;
  type: string;
  brand: string | null;
  last4: string | null;
  exp_month: number | null;
  exp_year: number | null;
  is_default: Generated<boolean>;
  created_at: Date;
}

export interface BookingsTable {
  organization_id: string;
  id: string;
  company_id: string;
  invoice_id: string;
  status: 'pending_payment' | 'confirmed' | 'cancelled';
  created_at: Date;
}

export interface CollectionTables {
  stripe_connections: StripeConnectionsTable;
  payment_attempts: PaymentAttemptsTable;
  attempt_invoices: AttemptInvoicesTable;
  payment_methods: PaymentMethodsTable;
  bookings: BookingsTable;
}
