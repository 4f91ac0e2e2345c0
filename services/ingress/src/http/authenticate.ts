import { Problem } from '@tieout/contracts';
import { type Runtime, sameSecret, sha256 } from '@tieout/runtime';
import type { Actor } from '@tieout/schema';
import type { Request } from 'express';

export type Role =
  'platform_admin' | 'operator_admin' | 'operator_read_only' | 'company_admin' | 'company_member';

export interface Caller {
  actor: Actor;
  role: Role;
  readOnly: boolean;
  /** Null for a platform admin who has not named one. */
  organizationId: string | null;
}

export function unauthenticated(detail: string): Problem {
  return new Problem(401, 'unauthenticated', detail);
}

export function bearerToken(request: Request): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
}

async function keyHolder(runtime: Runtime, key: string): Promise<Caller> {
  const row = await runtime.unboundDb
    .selectFrom('api_keys')
    .select(['id', 'name', 'organization_id', 'company_id', 'read_only'])
    .where('key_hash', '=', sha256(key))
    .where('revoked_at', 'is', null)
    .executeTakeFirst();
  if (!row) throw unauthenticated('The API key is not valid');
  const { id, name, company_id, read_only } = row;
  const role = company_id ? 'company_admin' : read_only ? 'operator_read_only' : 'operator_admin';
  return {
    actor: { type: 'api_key', id, name, role, ...(company_id && { company_id }) },
    role,
    readOnly: read_only,
    organizationId: row.organization_id,
  };
}

/** Who is calling, or a 401. */
export async function authenticate(runtime: Runtime, request: Request): Promise<Caller> {
  const key = bearerToken(request);
  if (!key) throw unauthenticated('Send an API key as "Authorization: Bearer KEY"');
  if (!sameSecret(key, runtime.config.TIEOUT_ADMIN_KEY)) return keyHolder(runtime, key);
  return {
    actor: { type: 'admin_key', role: 'platform_admin' },
    role: 'platform_admin',
    readOnly: false,
    organizationId: request.get('tieout-organization') || null,
  };
}
