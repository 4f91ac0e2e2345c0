import { isApproved, outstanding } from '../books/document.ts';
import type { Document, Row } from '../books/model.ts';
import type { Table } from '../books/table.ts';
import type { Tenant } from '../books/tenant.ts';
import type { Switches } from '../switches.ts';

export interface Change {
  /** A table's name, such as `Invoice`. */
  resource: string;
  id: string;
  type: 'CREATE' | 'UPDATE';
  data?: object | undefined;
}

/** One request to the accounting API, past authentication and limits. */
export interface Call {
  tenant: Tenant;
  switches: Switches;
  now: number;
  method: string;
  /** Names in lower case, since Xero ignores their case. */
  query: Map<string, string>;
  body: unknown;
  modifiedSince?: string | undefined;
  byApp: boolean;
  /** Leave timestamps alone and announce nothing. */
  quiet?: boolean;
  /** Crash midway through a batch. */
  halfSaved?: boolean;
  /** About the item being saved. */
  warnings: string[];
  announce(change: Change): void;
}

export interface Reply {
  status: number;
  /** A string is sent as plain text. */
  body?: object | string;
  headers?: Record<string, string>;
}

interface Saving {
  bump?: boolean;
  announce?: boolean;
  data?: object | undefined;
}

export function save<T extends Row>(call: Call, table: Table<T>, row: T, saving: Saving = {}): T {
  const { bump = true, announce = true, data } = saving;
  const type = table.get(row.id) ? 'UPDATE' : 'CREATE';
  if (bump && !call.quiet) row.updatedAt = call.now;
  table.put(row);
  if (announce && !call.quiet) call.announce({ resource: table.name, id: row.id, type, data });
  return row;
}

/** Also moves an approved document between AUTHORISED and PAID, which Xero alone does. */
export function saveDocument(call: Call, document: Document, saving?: Saving): Document {
  if (isApproved(document.status)) document.status = outstanding(document) === 0n ? 'PAID' : 'AUTHORISED';
  return save(call, call.tenant.documents[document.kind], document, saving);
}
