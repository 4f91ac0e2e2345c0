import type { Generated } from 'kysely';

export interface ImportsTable {
  organization_id: string;
  id: string;
  kind: string;
  status: Generated<'done' | 'undone'>;
  counts: Record<string, number>;
  created_at: Date;
}

export interface ImportsTables {
  imports: ImportsTable;
}
