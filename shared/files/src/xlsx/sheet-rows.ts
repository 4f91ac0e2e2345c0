import { FILE_LIMITS } from '../limits.ts';
import { refuse } from '../problems.ts';
import { type Attributes, scanXml } from '../scan-xml.ts';
import { type Cell, type RawRow, UNCALCULATED } from '../table/sheet.ts';
import { type NumberFormat, numberCell } from './number-formats.ts';
import { RichText } from './rich-text.ts';

export interface Workbook {
  sharedTexts: string[];
  formats: NumberFormat[];
  from1904: boolean;
}

function columnIndex(reference: string | undefined): number | undefined {
  const letters = reference && /^[A-Z]{1,3}/.exec(reference)?.[0];
  if (!letters) return undefined;
  return [...letters].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function cellOf(stored: string, { t: type = 'n', s: style }: Attributes, book: Workbook, row: number): Cell {
  if (stored === '') return '';
  if (type === 's')
    return book.sharedTexts[Number(stored)] ?? refuse('the workbook is damaged: save it again', row);
  if (type === 'b') return stored === '1' ? 'TRUE' : 'FALSE';
  return type === 'n' ? numberCell(stored, book.formats[Number(style ?? 0)] ?? {}, book.from1904) : stored;
}

export async function* sheetRows(xml: AsyncIterable<string>, book: Workbook): AsyncGenerator<RawRow[]> {
  const batch: RawRow[] = [];
  const content = new RichText();
  let current: RawRow = { row: 0, cells: [] };
  let cell: Attributes = {};
  let column = -1;
  let uncalculated = false;
  const scan = scanXml(xml, 'the workbook', {
    open(name, attributes) {
      content.open(name);
      if (name === 'f') uncalculated = true;
      if (name === 'row') {
        current = { row: Math.max(Math.trunc(Number(attributes.r)) || 0, current.row + 1), cells: [] };
        column = -1;
        if (current.row > FILE_LIMITS.rows) refuse(`the sheet is over the limit of ${FILE_LIMITS.rows} rows`);
      }
      if (name === 'c') {
        cell = attributes;
        column = columnIndex(attributes.r) ?? column + 1;
        uncalculated = false;
      }
    },
    close(name, text) {
      content.close(name, text, current.row);
      if (name === 'row' && current.cells.length > 0) batch.push(current);
      if (name !== 'c') return;
      const stored = content.take();
      // A program can write a formula without its result, and that is not an empty cell.
      const value =
        uncalculated && !stored && cell.t !== 'str' ? UNCALCULATED : cellOf(stored, cell, book, current.row);
      if (value === '') return;
      if (column >= FILE_LIMITS.columns) {
        refuse(`the row is over the limit of ${FILE_LIMITS.columns} columns`, current.row);
      }
      while (current.cells.length < column) current.cells.push('');
      current.cells[column] = value;
    },
  });
  while (!(await scan.next()).done) yield batch.splice(0);
}
