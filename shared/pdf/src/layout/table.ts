import { type Span, setText, widthOf } from '../text/set-text.ts';
import { type Box, type Column, column, type Sheet, tallest } from './sheet.ts';
import { INK, STYLES } from './theme.ts';

export type Cell = Span[];

export interface Table {
  /** Figures and dates are `rigid`: other columns wrap, and then the type shrinks, before they do. */
  columns: { label: string; align: 'left' | 'right'; rigid: boolean }[];
  rows: Cell[][];
  totals?: Cell[][];
}

const INSET = 8;
const GAP = 14;
const PADDING = 6;
const MIN_TEXT_WIDTH = 90;
const MIN_SCALE = 0.65;

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** Gives narrow columns what they want, and shares what is left equally among the wide ones. */
function share(wanted: number[], room: number): number[] {
  let [left, count, cap] = [room, wanted.length, Number.POSITIVE_INFINITY];
  for (const width of wanted.toSorted((a, b) => a - b)) {
    if (width > left / count) {
      cap = left / count;
      break;
    }
    left -= width;
    count--;
  }
  return wanted.map((width) => Math.min(width, cap));
}

function measure(table: Table, rows: Cell[][], box: Box): { boxes: Box[]; scale: number } {
  const natural = table.columns.map((_, index) =>
    rows.reduce((most, row) => Math.max(most, widthOf(setText(row[index] ?? []))), 1),
  );
  const least = natural.map((width, index) =>
    table.columns[index]?.rigid ? width : Math.min(width, MIN_TEXT_WIDTH),
  );
  const gaps = GAP * (natural.length - 1);
  const scale = Math.max(MIN_SCALE, Math.min(1, (box.width - 2 * INSET) / (sum(least) + gaps)));
  const room = (box.width - 2 * INSET) / scale - gaps;
  const base = share(least, room);
  const extra = share(
    natural.map((width, index) => width - (base[index] ?? 0)),
    Math.max(0, room - sum(base)),
  );
  const spare = Math.max(0, room - sum(base) - sum(extra));
  // Spare room first loosens the columns a little; the rest goes to the widest column of text.
  const looseness = Math.min(spare / natural.length, 14);
  const texts = natural.map((width, index) => (table.columns[index]?.rigid ? 0 : width));
  const widest = texts.indexOf(Math.max(...texts));
  let x = box.x + INSET;
  const boxes = table.columns.map(({ align }, index) => {
    const rest = index === widest ? spare - looseness * natural.length : 0;
    const width = ((base[index] ?? 0) + (extra[index] ?? 0) + looseness + rest) * scale;
    const placed = { x, width, align };
    x += width + GAP * scale;
    return placed;
  });
  return { boxes, scale };
}

export interface SetTable {
  height: number;
  /** The room needed for the header and the first row. */
  opening: number;
  draw(): void;
}

/** Sizes a table to its content. When drawn, its header is repeated on every page that it reaches. */
export function setTable(
  sheet: Sheet,
  table: Table,
  box: Box = { x: sheet.left, width: sheet.width },
): SetTable {
  const labelStyle = { ...STYLES.label, color: sheet.palette.accent };
  const labels = table.columns.map(({ label }) => [{ text: label, style: labelStyle }]);
  const body = [...table.rows, ...(table.totals ?? [])];
  const { boxes, scale } = measure(table, [labels, ...body], box);
  const scaled = ({ text, style }: Span) => ({ text, style: { ...style, size: style.size * scale } });
  const setRow = (cells: Cell[]): Column[] =>
    boxes.map((cell, index) => column(cell, (cells[index] ?? []).map(scaled)));
  const header = setRow(labels).map((cell) => ({ ...cell, lines: cell.lines.slice(0, 4) }));
  const rows = body.map(setRow);
  const headerHeight = tallest(header) + 2 * PADDING;
  const opening = headerHeight + sheet.roomFor(rows[0] ?? []) + 2 * PADDING;

  const drawHeader = () => {
    sheet.panel(box, sheet.y, headerHeight, sheet.palette.wash, 3);
    for (const cell of header) sheet.draw(cell, sheet.y + PADDING);
    sheet.y += headerHeight;
  };
  const draw = () => {
    sheet.reserve(opening);
    drawHeader();
    rows.forEach((row, index) => {
      if (sheet.reserve(sheet.roomFor(row) + 2 * PADDING)) drawHeader();
      if (index === table.rows.length) sheet.rule(box, INK);
      sheet.y += PADDING;
      sheet.flow(row, () => {
        drawHeader();
        sheet.y += PADDING;
      });
      sheet.y += PADDING;
      if (index < table.rows.length) sheet.rule(box);
    });
  };
  return { height: headerHeight + sum(rows.map((row) => tallest(row) + 2 * PADDING)), opening, draw };
}
