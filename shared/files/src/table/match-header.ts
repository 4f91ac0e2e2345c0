import type { ReadOptions } from '../options.ts';
import { type Problem, quoted } from '../problems.ts';
import { isCurrencyMark } from '../values/currency-marks.ts';
import { type RawRow, textOf } from './sheet.ts';
import { type Column, keyOf, type TableShape } from './spec.ts';

export interface BoundColumn {
  name: string;
  column: Column;
  index: number;
  header: string;
  /** The sign or code in a header such as "Price (EUR)". */
  mark?: string;
}

export interface HeaderMatch {
  row: number;
  headers: string[];
  bound: BoundColumn[];
  /** Whether every column that must be there is. */
  complete: boolean;
  problems: Problem[];
}

interface Header {
  index: number;
  header: string;
  key: string;
  priced?: { key: string; mark: string };
}

function describeHeader(header: string, index: number): Header {
  const [, label, mark] = /^(.+?)(?: in)?[ _([]+([^ _()[\]]{1,4})[)\]* ]*$/i.exec(header.slice(0, 100)) ?? [];
  const priced = label && mark && isCurrencyMark(mark) ? { key: keyOf(label), mark } : undefined;
  return { index, header, key: keyOf(header), priced };
}

/** The headers that carry the best of the column's names. */
function candidatesFor(names: string[], column: Column, headers: Header[]): Header[] {
  for (const key of names.map(keyOf)) {
    const found = headers.filter(
      (header) => header.key === key || (column.type === 'amount' && header.priced?.key === key),
    );
    if (found.length > 0) return found;
  }
  return [];
}

function missingColumns(shape: TableShape, map: ReadOptions['columns'], bound: BoundColumn[]): string[][] {
  // A column whose cells may all be empty can be left out on purpose, by mapping it to null.
  const needed = Object.entries(shape.columns)
    .filter(([name, { required }]) => required === true || map?.[name] || (required && map?.[name] !== null))
    .map(([name]) => [name]);
  const groups = [...needed, ...(shape.anyOf ?? []).map((group) => [...group])];
  return groups.filter((group) => !bound.some(({ name }) => group.includes(name)));
}

/** Tries one row as the header. */
export function matchHeader(raw: RawRow, shape: TableShape, map: ReadOptions['columns']): HeaderMatch {
  const headers = raw.cells.map(textOf);
  const free = new Set(headers.map(describeHeader).filter(({ key }) => key !== ''));
  const bound: BoundColumn[] = [];
  const problems: Problem[] = [];
  const entries = Object.entries(shape.columns);
  // Mapped columns choose first, so that an alias cannot take their header.
  for (const [name, column] of entries.sort(([a], [b]) => Number(!map?.[a]) - Number(!map?.[b]))) {
    const mapped = map?.[name];
    if (mapped === null) continue;
    const found = candidatesFor(mapped ? [mapped] : [name, ...(column.aliases ?? [])], column, [...free]);
    const exact = found.filter(({ header }) => header === mapped);
    const [first, second] = exact.length > 0 ? exact : found;
    if (!first) continue;
    if (second) {
      const both = `${quoted(first.header)} and ${quoted(second.header)}`;
      problems.push({
        row: raw.row,
        column: name,
        cause: `both ${both} fit this column: rename or remove one`,
      });
    }
    free.delete(first);
    bound.push({ name, column, index: first.index, header: first.header, mark: first.priced?.mark });
  }
  const missing = missingColumns(shape, map, bound);
  const present = headers.filter(Boolean).slice(0, 30).map(quoted).join(', ');
  for (const group of missing) {
    const wanted = group.map((name) => quoted(map?.[name] ?? name)).join(' or ');
    const cause = `the header has no ${wanted} column: add it, or map it to one of ${present}`;
    problems.push({ row: raw.row, column: group[0] ?? null, cause });
  }
  return { row: raw.row, headers, bound, complete: missing.length === 0, problems };
}
