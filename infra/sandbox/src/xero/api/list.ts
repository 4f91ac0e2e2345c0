import type { Row } from '../books/model.ts';
import { fold, inDefaultOrder, type Table } from '../books/table.ts';
import type { Call } from './call.ts';
import { badRequest, Failure, notFound } from './errors.ts';
import { GUID, parseInstant } from './input.ts';
import { allOf, comparable, equalTo, type Filter, findField, parseWhere, type Source } from './where.ts';

/** How much of a record a reply shows. */
export type Detail = 'summary' | 'unpaged' | 'paged' | 'single';
export type View<T> = (call: Call, row: T, detail: Detail) => object;

interface Listing<T> {
  /** Query parameters that hold a comma list, with the field that each one matches. */
  lists?: Record<string, string>;
  searchIn?: string[];
  shows?: (row: T) => boolean;
  unpaged?: boolean;
}

const MAX_RESULTS = 100_000;

export const isOn = ({ query }: Call, name: string) => query.get(name)?.toLowerCase() === 'true';

function ordered<T>(source: Source<T>, rows: T[], order: string | undefined): T[] {
  if (!order) return rows;
  const keys = order.split(',').map((part) => {
    const [name = '', direction] = part.trim().split(/\s+/);
    return { read: findField(source, name)[1], sign: direction?.toUpperCase() === 'DESC' ? -1 : 1 };
  });
  return rows.toSorted((a, b) => {
    for (const { read, sign } of keys) {
      const [left, right] = [comparable(read(a)) ?? '', comparable(read(b)) ?? ''];
      if (left !== right) return left < right ? -sign : sign;
    }
    return 0;
  });
}

function modifiedSince({ modifiedSince: header, switches }: Call): Filter<Row> {
  const second = Math.floor(parseInstant(header ?? '') / 1000);
  if (Number.isNaN(second)) throw new Failure({ status: 400, body: 'If-Modified-Since is not a date' });
  const from = (second + (switches.modified_since_inclusive ? 0 : 1)) * 1000;
  return { matches: ({ updatedAt }) => updatedAt >= from };
}

function filtersOf<T extends Row>(call: Call, table: Table<T>, listing: Listing<T>): Filter<T>[] {
  const filters: Filter<T>[] = [];
  if (call.modifiedSince) filters.push({ matches: modifiedSince(call).matches });
  if (listing.shows) filters.push({ matches: listing.shows });
  for (const [parameter, field] of Object.entries(listing.lists ?? {})) {
    // An empty list filters nothing.
    const values = call.query.get(parameter)?.split(',').filter(Boolean) ?? [];
    if (field.endsWith('ID') && !values.every((id) => GUID.test(id))) {
      throw new Failure({ status: 400, body: `The ${parameter} parameter must be a list of GUIDs` });
    }
    if (values.length > 0) filters.push(equalTo(table, field, values));
  }
  const where = call.query.get('where');
  if (where) filters.push(parseWhere(table, where));
  const term = fold(call.query.get('searchterm') ?? '');
  const { searchIn } = listing;
  if (term && searchIn) {
    const holdsTerm = (row: T, field: string) =>
      fold(String(table.fields[field]?.(row) ?? '')).includes(term);
    filters.push({ matches: (row) => searchIn.some((field) => holdsTerm(row, field)) });
  }
  return filters;
}

function wholeNumber({ query }: Call, name: string, fallback: number): number {
  const value = Number(query.get(name) ?? fallback);
  if (!Number.isInteger(value)) throw badRequest('QueryParseException', `${name} must be a whole number`);
  return Math.max(value, 1);
}

export function list<T extends Row>(call: Call, table: Table<T>, view: View<T>, listing: Listing<T> = {}) {
  const { matches, candidates } = allOf(filtersOf(call, table, listing));
  const found = (candidates?.sort(inDefaultOrder) ?? table.all()).filter(matches);
  const rows = ordered(table, found, call.query.get('order'));
  if (rows.length === 0 && call.modifiedSince && call.switches.not_modified_304)
    throw new Failure({ status: 304 });
  const show = (shown: T[], detail: Detail) => ({
    [`${table.name}s`]: shown.map((row) => view(call, row, isOn(call, 'summaryonly') ? 'summary' : detail)),
  });
  if (listing.unpaged || !call.query.has('page')) {
    if (rows.length > MAX_RESULTS) throw new Failure({ status: 400, body: 'Too many results: use paging' });
    return show(rows, 'unpaged');
  }
  const page = wholeNumber(call, 'page', 1);
  const pageSize = Math.min(wholeNumber(call, 'pagesize', 100), 1000);
  return {
    pagination: { page, pageSize, pageCount: Math.ceil(rows.length / pageSize), itemCount: rows.length },
    ...show(rows.slice((page - 1) * pageSize, page * pageSize), 'paged'),
  };
}

export function one<T extends Row>(call: Call, table: Table<T>, view: View<T>, row: T | undefined) {
  return { [`${table.name}s`]: [view(call, row ?? notFound(call), 'single')] };
}

/** `where` and `order` over a short list of settings that is already in Xero's shape. */
export function listSettings<T extends object>(call: Call, name: string, rows: T[]): T[] {
  const names = rows.flatMap(Object.keys) as (keyof T & string)[];
  const source = {
    name,
    fields: Object.fromEntries(names.map((key) => [key, (row: T) => row[key]])),
  } as Source<T>;
  const where = call.query.get('where');
  return ordered(
    source,
    where ? rows.filter(parseWhere(source, where).matches) : rows,
    call.query.get('order'),
  );
}
