import type { Generated } from 'kysely';

export interface WebhookEndpointsTable {
  organization_id: string;
  id: string;
  url: string;
  event_types: string[];
  secret_encrypted: string;
  enabled: Generated<boolean>;
  created_at: Date;
}

export interface NotificationsTables {
  webhook_endpoints: WebhookEndpointsTable;
}
