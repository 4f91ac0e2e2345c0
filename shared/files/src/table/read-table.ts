import { FILE_LIMITS } from '../limits.ts';
import { checkOptions, type ReadOptions } from '../options.ts';
import { FileRefused, ProblemList, quoted } from '../problems.ts';
import { dataRows } from './data-rows.ts';
import { decideFormats } from './decide-formats.ts';
import { findHeader } from './find-header.ts';
import type { BoundColumn } from './match-header.ts';
import { rowReader } from './row-reader.ts';
import { isBlank, type RawRow, textOf } from './sheet.ts';
import type { Columns, TableSpec } from './spec.ts';

/** A file in which every row is sound. Each iteration reads the bytes again, so no rows are held. */
export interface Table<Row> extends AsyncIterable<Row> {
  count: number;
  /** Our column → the header it was read from. */
  columns: Record<string, string>;
  /** Headers that no column took. Show them: one may be a misspelt optional column. */
  ignoredHeaders: string[];
  /** The first rows left out as totals, footers or repeated headers. */
  skippedRows: number[];
  /** The filled cells of the rows above the header. */
  titles: string[][];
  batches(size?: number): AsyncIterable<Row[]>;
  all(): Promise<Row[]>;
}

function repeatFinder(bound: BoundColumn[], problems: ProblemList): (raw: RawRow) => void {
  const watched = bound
    .filter(({ column }) => column.unique)
    .map(({ name, index }) => ({ name, index, firstRows: new Map<string, number>() }));
  return ({ row, cells }) => {
    for (const { name, index, firstRows } of watched) {
      const text = textOf(cells[index]);
      const first = firstRows.get(text);
      if (first) problems.add(row, name, `${quoted(text)} is also in row ${first}`);
      else if (!isBlank(text)) firstRows.set(text, row);
    }
  };
}

function iterableOf<Row>(chunks: () => AsyncIterable<Row[]>) {
  return {
    async *[Symbol.asyncIterator]() {
      for await (const chunk of chunks()) yield* chunk;
    },
    async *batches(size = 1000) {
      const held: Row[] = [];
      for await (const chunk of chunks()) {
        held.push(...chunk);
        while (held.length > 0 && held.length >= size) yield held.splice(0, Math.max(1, size));
      }
      if (held.length > 0) yield held;
    },
    async all() {
      const rows: Row[] = [];
      for await (const chunk of chunks()) rows.push(...chunk);
      return rows;
    },
  };
}

/** Reads CSV, TSV or XLSX. It checks every row first, and throws `FileRefused` with all the problems. */
export async function readTable<C extends Columns, Row extends object>(
  bytes: Uint8Array,
  spec: TableSpec<C, Row>,
  options: ReadOptions,
): Promise<Table<Row & { row: number }>> {
  checkOptions(options);
  const table = await findHeader(bytes, spec, options);
  if (table.problems.length > 0) throw new FileRefused(table.problems);
  const skippedRows: number[] = [];
  const noteSkip = (row: number) => skippedRows.length < FILE_LIMITS.problemsListed && skippedRows.push(row);
  const formats = await decideFormats(dataRows(table, spec, noteSkip), table.bound, options);
  const read = rowReader(table, spec, formats, options);

  async function* chunks(problems = new ProblemList(), check?: (raw: RawRow) => void) {
    for await (const batch of dataRows(table, spec)) {
      yield batch.flatMap((raw) => {
        check?.(raw);
        return read(raw, problems) ?? [];
      });
    }
    problems.throwIfAny();
  }

  const problems = new ProblemList();
  let count = 0;
  for await (const chunk of chunks(problems, repeatFinder(table.bound, problems))) count += chunk.length;
  return {
    count,
    columns: Object.fromEntries(table.bound.map(({ name, header }) => [name, header])),
    ignoredHeaders: table.headers.filter(
      (header, at) => header && !table.bound.some(({ index }) => index === at),
    ),
    skippedRows,
    titles: table.titles.map(({ cells }) => cells.filter(Boolean).map(textOf)),
    ...iterableOf(() => chunks()),
  };
}
