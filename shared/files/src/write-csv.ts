import { toMajor } from '@tieout/money';
import { stringify } from 'csv-stringify/sync';

/** Strings are always text. A figure is a number, or an amount, which is written in major units. */
export type CsvValue =
  string | number | boolean | Date | { minor: number; currency: string } | null | undefined;

/** Header → how to get that cell from a row. */
export type CsvColumns<Row> = Readonly<Record<string, (row: Row) => CsvValue>>;

const ROWS_PER_CHUNK = 500;
const FORMULA_START = /^(?:[\t\r\n]|[\s\p{Cc}\p{Cf}]*[=+\-@＝＋－＠])/u;
/** A spreadsheet that splits on semicolons or tabs starts a new cell there, whatever our quotes say. */
const FORMULA_AFTER_BREAK = /([;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g;

function inertText(text: string): string {
  // Decimal text, such as a negative quantity, is no formula and must stay a number.
  if (/^-\d+(\.\d+)?$/.test(text)) return text;
  return (FORMULA_START.test(text) ? "'" : '') + text.replace(FORMULA_AFTER_BREAK, "$1'");
}

function cellOf(value: CsvValue): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'string') return inertText(value);
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'object' ? toMajor(value.minor, value.currency) : String(value);
}

/** CSV in pieces, for `pipeline(writeCsv(…), response)`. It starts with a BOM, so that Excel reads UTF-8. */
export async function* writeCsv<Row>(
  rows: AsyncIterable<Row> | Iterable<Row>,
  columns: CsvColumns<Row>,
): AsyncGenerator<string> {
  const lines = (records: string[][]) =>
    stringify(records, { record_delimiter: '\r\n', quoted_match: /[;\t\r\n]/ });
  const getters = Object.values(columns);
  yield `\ufeff${lines([Object.keys(columns).map(inertText)])}`;
  const held: string[][] = [];
  for await (const row of rows) {
    held.push(getters.map((get) => cellOf(get(row))));
    if (held.length === ROWS_PER_CHUNK) yield lines(held.splice(0));
  }
  if (held.length > 0) yield lines(held);
}
