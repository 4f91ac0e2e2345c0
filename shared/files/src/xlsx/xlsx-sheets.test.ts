import {
  numberCell,
  refusalOf,
  rowsOf,
  sheetRow,
  textCell,
  workbookParts,
  zipOf,
} from '../../test/helpers.ts';
import { defineTable } from '../index.ts';

const spec = defineTable({
  columns: {
    name: { type: 'text', required: true },
    price: { type: 'amount' },
    at: { type: 'instant' },
    share: { type: 'decimal', percent: true },
  },
  toRow: (values) => ({ ...values, price: values.price?.decimal }),
});
const HEADER = sheetRow(...['Name', 'Price', 'At', 'Share'].map(textCell));
const book = (rows, extra) => zipOf(workbookParts([HEADER + rows], extra));
const priced = (cell) => book(sheetRow(textCell('A'), cell));

test('reads shared, rich and inline text, gaps, and numbers as they are shown', async () => {
  const shared = '<si><r><t>東京 </t></r><r><t>A&amp;B_x000D_</t></r><rPh><t>トウキョウ</t></rPh></si>';
  const rows = `<row r="5"><c r="A5" t="s"><v>0</v></c><c r="D5" s="4"><v>7.0000000000000007E-2</v></c></row>
    ${sheetRow(numberCell(42, 5), '<c><f>1.1*3</f><v>3.3000000000000003</v></c>')}`;
  expect(await rowsOf(book(rows, { shared }), spec)).toMatchObject([
    { row: 5, name: '東京 A&B', share: '7' },
    { row: 6, name: '00042', price: '3.30' },
  ]);
});

test('a number cell has no decimal mark to guess', async () => {
  expect(await rowsOf(priced(numberCell(1.234)), spec, { currency: 'KWD', decimal: 'comma' })).toMatchObject([
    { price: '1.234' },
  ]);
});

test.each([
  [45292, 1, false, '2024-01-01T00:00:00.000Z'],
  [43830, 1, true, '2024-01-01T00:00:00.000Z'],
  [45292.75, 2, false, '2024-01-01T18:00:00.000Z'],
  [43830, 0, true, '2024-01-01T00:00:00.000Z'],
])('day %d in style %d (1904: %s)', async (serial, style, from1904, at) => {
  const file = book(sheetRow(textCell('A'), '<c/>', numberCell(serial, style)), { from1904 });
  expect(await rowsOf(file, spec)).toMatchObject([{ at }]);
});

test('takes the first sheet that has the header, or the one named', async () => {
  const sheets = [
    sheetRow(textCell('Read me')),
    ...['B', 'C'].map((name) => HEADER + sheetRow(textCell(name))),
  ];
  const file = zipOf(workbookParts(sheets));
  expect(await rowsOf(file, spec)).toMatchObject([{ name: 'B' }]);
  expect(await rowsOf(file, spec, { sheet: 's2' })).toMatchObject([{ name: 'C' }]);
});

function withDeclaredSize(file, size) {
  file.writeUInt32LE(size, file.lastIndexOf('PK\x01\x02') + 24);
  return file;
}

test.each(
  [
    [/marked €/, priced(numberCell(5, 3))],
    [/spreadsheet error/, priced('<c t="e"><v>#N/A</v></c>')],
    [/formula without a result/, priced('<c><f>B1</f><v/></c>')],
    [/500 columns/, priced('<c r="XFD2"><v>1</v></c>')],
    [/nests deeper/, priced('<a>'.repeat(100))],
    [/damaged/, priced('').subarray(0, 300)],
    [/damaged/, withDeclaredSize(priced(''), 10)],
  ].map(([cause, file]) => ({ cause, file })),
)('refuses with $cause', async ({ cause, file }) =>
  expect(await refusalOf(rowsOf(file, spec))).toMatch(cause),
);
