import type { Generated } from 'kysely';

export interface ApiKeysTable {
  organization_id: string;
  id: string;
  name: string;
  key_hash: string;
  last_four: string;
  read_only: Generated<boolean>;
  company_id: string | null;
  created_at: Date;
  revoked_at: Date | null;
}

export interface AccessTables {
  api_keys: ApiKeysTable;
}
