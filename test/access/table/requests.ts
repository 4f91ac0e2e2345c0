import { type Api, type Json, withQuery } from '../../support/api.ts';
import { type Field, fieldsOf, type Line, sampleOf } from './operations.ts';

/** One company's ids, under the path that lists their kind or under a field's name. */
export type Records = Record<string, string | number>;

/** A place in a request that takes an id, and the kind of record that it names. */
export interface Slot extends Pick<Field, 'name' | 'in' | 'required'> {
  kind: string;
}

const PLACEHOLDER = /"\$(\w+)"/g;

/** `credit_note_id` and `credit_note_ids` name a record of /v1/credit-notes. */
function kindOf(name: string, records: Records): string | undefined {
  const noun = /^(\w+)_ids?$/.exec(name)?.[1];
  const list = `/v1/${noun?.replaceAll('_', '-').replace(/y$/, 'ie')}s`;
  return [name, list].find((kind) => kind in records);
}

export function slotsOf(openApi: Json, line: Line, records: Records): Slot[] {
  const named = [...JSON.stringify(line.extra).matchAll(PLACEHOLDER)].map(([, name]) => name);
  const fields = fieldsOf(openApi, line).filter(({ name }) => !named.includes(name) && !(name in line.extra));
  const nested = named.map((name) => ({ name, in: 'body' as const, required: true }));
  return [...fields, ...nested].flatMap((field) => {
    if (field.name === 'token') return [];
    const kind =
      kindOf(field.name, records) ?? (field.in === 'path' && line.path.split(`/{${field.name}}`)[0]);
    if (kind && !(kind in records))
      throw new Error(`${line.route} needs a record of ${kind}: make one in furnish.ts`);
    return kind ? [{ ...field, kind }] : [];
  });
}

export interface Request {
  method: string;
  path: string;
  body: Json;
}

/** A valid request that holds `ids`, each under its slot's name. */
export function requestFor(openApi: Json, line: Line, ids: Records): Request {
  const filled = JSON.stringify(line.extra).replace(PLACEHOLDER, (_, name) => JSON.stringify(ids[name]));
  const extra = JSON.parse(filled);
  const parts = { path: {}, query: {}, body: {} };
  for (const { name, schema, required, in: place } of fieldsOf(openApi, line)) {
    const id = name in ids && schema.type === 'array' ? [ids[name]] : ids[name];
    parts[place][name] = extra[name] ?? id ?? (required ? sampleOf(openApi, schema, name) : undefined);
  }
  const path = line.path.replace(/\{(\w+)\}/g, (_, name) => parts.path[name]);
  return {
    method: line.method,
    path: withQuery(path, parts.query),
    body: line.method === 'GET' ? undefined : parts.body,
  };
}

/** The request's ids when every slot that must be filled holds one of `records`. */
export function requiredIds(slots: Slot[], records: Records): Records {
  return Object.fromEntries(
    slots.filter((slot) => slot.required).map(({ name, kind }) => [name, records[kind]]),
  );
}

export async function send(caller: Api, { method, path, body }: Request) {
  const reply = await caller.request(method, path, body, { prefer: 'wait=60' });
  const text = Buffer.isBuffer(reply.body) ? reply.body.toString() : (JSON.stringify(reply.body) ?? '');
  return { status: reply.status, code: reply.body?.code, text };
}
