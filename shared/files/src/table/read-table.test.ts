import iconv from 'iconv-lite';
import { refusalOf, rowsOf, zipOf } from '../../test/helpers.ts';
import { defineTable, FILE_LIMITS, inspectTable, readTable } from '../index.ts';

const spec = defineTable({
  columns: {
    name: { type: 'text', required: true, aliases: ['company name'] },
    unit_price: { type: 'amount', required: true },
    note: { type: 'text' },
  },
  toRow: ({ name, unit_price }) => ({ name, minor: unit_price.minor }),
});
const PLAIN = 'name,unit_price\nCafé €,12.50\nTotal Fitness,3\n';
const open = (text) => readTable(Buffer.from(text), spec, { currency: 'GBP' });

test.each([
  ['plain', PLAIN],
  ['semicolons', PLAIN.replaceAll(',', ';').replace('.', ',')],
  ['tabs', PLAIN.replaceAll(',', '\t')],
  ['a sep= line', `sep=^\n${PLAIN.replaceAll(',', '^')}`],
  ['a BOM and CRLF', `\ufeff${PLAIN.replaceAll('\n', '\r\n')}`],
  ['CR', PLAIN.replaceAll('\n', '\r')],
  ['Windows-1252', iconv.encode(PLAIN, 'windows-1252')],
  ['UTF-16 with a BOM', iconv.encode(PLAIN, 'utf-16le', { addBOM: true })],
  ['UTF-16 without one', iconv.encode(PLAIN, 'utf-16be')],
  ['decomposed accents', PLAIN.normalize('NFD')],
  ['titles and totals', `Name\nPrices, 2026\n\n${PLAIN},\nTotal,15.50\nGenerated on 1 May\n`],
  ['a code fence', `\`\`\`csv\n${PLAIN}\`\`\`\n`],
  ['colour codes', PLAIN.replace('Café', '\u001b[32mCafé\u001b[0m')],
  ['empty columns and an alias', ',Company Name,, UNIT-PRICE ,\n,Café €,,12.5,\n,Total Fitness,,3,'],
  ['a repeated header', PLAIN.replace('Total', 'Name,Unit Price\nTotal')],
  ['spreadsheet wrappers', 'name,unit_price\n"\u00a0Café\u00a0€ " ,\'12.50\n="Total Fitness", "3"'],
])('reads a file with %s', async (_, content) => {
  expect(await rowsOf(content, spec)).toMatchObject([
    { name: 'Café €', minor: 1250 },
    { name: 'Total Fitness', minor: 300 },
  ]);
});

test('numbers rows as a spreadsheet does, and says what it left out', async () => {
  const table = await open('Title\n\nname,unit_price,colour\n"A\nB",1,red\n\n\'t Hoekje,2,\nTotal,3,');
  expect(await table.all()).toMatchObject([
    { row: 4, name: 'A\nB' },
    { row: 6, name: "'t Hoekje" },
  ]);
  expect(table).toMatchObject({ count: 2, ignoredHeaders: ['colour'], skippedRows: [7] });
});

test('keeps a company called Total', async () => {
  expect(await rowsOf('name,unit_price,note\nTotal,3,fuel', spec)).toMatchObject([{ name: 'Total' }]);
});

test('can be iterated again, in batches, with characters that straddle pieces intact', async () => {
  const table = await open(`name,unit_price\n${'東京😀,1\n'.repeat(12_000)}`);
  const sizes = [];
  for await (const batch of table.batches(5000)) sizes.push(batch.length);
  const names = new Set();
  for await (const { name } of table) names.add(name);
  expect([sizes, [...names]]).toEqual([[5000, 5000, 2000], ['東京😀']]);
});

test('counts every problem and lists the first', async () => {
  const error = await open(`name,unit_price\n${',x\n'.repeat(300)}`).catch((thrown) => thrown);
  expect([error.count, error.problems.length]).toEqual([600, FILE_LIMITS.problemsListed]);
  expect(error.problems[1]).toEqual({ row: 2, column: 'unit_price', cause: '"x" is not a number' });
});

test('suggests a map, and follows the one given', async () => {
  const file = 'Export\nName;Client;Cost\nold;Acme;5';
  expect(await inspectTable(Buffer.from(file), spec)).toMatchObject({
    header_row: 2,
    headers: ['Name', 'Client', 'Cost'],
    suggested_map: { name: 'Name' },
    sample_rows: [{ row: 3, cells: ['old', 'Acme', '5'] }],
  });
  const columns = { name: 'Client', unit_price: 'cost' };
  expect(await rowsOf(file, spec, { columns })).toEqual([{ row: 3, name: 'Acme', minor: 500 }]);
  expect(await refusalOf(rowsOf(file, spec, { columns: { ...columns, note: 'Gone' } }))).toMatch(/no "Gone"/);
  expect(await refusalOf(rowsOf(file, spec, { columns: { cost: 'Cost' } }))).toMatch(/names "cost"/);
});

test('finds a header of which it knows no word', async () => {
  const file = Buffer.from('Liste\nKunde;Kosten;Ort\nAcme, AG;5,00;Bern');
  expect((await inspectTable(file, spec)).headers).toEqual(['Kunde', 'Kosten', 'Ort']);
});

test('reads another encoding when told', async () => {
  const file = iconv.encode('name,unit_price\nМосква,1', 'windows-1251');
  expect(await rowsOf(file, spec, { encoding: 'windows-1251' })).toMatchObject([{ name: 'Москва' }]);
});

const HEAD = 'name,unit_price\n';
test.each(
  [
    [/is empty/, ''],
    [/no rows/, '\n,,\n'],
    [/a PDF/, '%PDF-1.7'],
    [/old Excel/, Buffer.from('d0cf11e0a1b11ae1', 'hex')],
    [/binary/, Buffer.from(Array.from({ length: 999 }, (_, at) => (at * 37) % 256))],
    [/HTML or XML/, '<html><table>'],
    [/OpenDocument/, zipOf({ 'content.xml': '' })],
    [/unpacks to more/, zipOf({ 'xl/workbook.xml': ' '.repeat(20_000_000) })],
    [/mixes UTF-8/, Buffer.concat([Buffer.from(PLAIN), Buffer.from('Ren\xe9,1', 'latin1')])],
    [/row 1, column unit_price: the header has no/, 'name,cost\nA,1'],
    [/both "name" and "Name"/, 'name,Name,unit_price\nA,B,1'],
    [/row 2: the row has 3 cells/, `${HEAD}A,1,200`],
    [/row 2: a quote .* never closed/, `${HEAD}"A,1\nB,2`],
    [/row 2: a quote .* out of place/, `${HEAD}"A,1\n"B",2`],
    [/row 2: a quote .* out of place/, `${HEAD}"A,1\nB "x" y,2`],
    [/row 2, column name: .* spreadsheet error/, `${HEAD}#REF!,1`],
    [/longer than 255/, `${HEAD}${'a'.repeat(256)},1`],
    [/32767 characters/, `${HEAD}${'a'.repeat(40_000)},1`],
    [/500 columns/, `${HEAD}${'a,'.repeat(600)}`],
    [/row is over the limit of 1 MiB/, `${HEAD}${','.repeat(1_200_000)}`],
    [/1048576 rows/, HEAD + '\n'.repeat(FILE_LIMITS.rows)],
    [/128 MiB/, Buffer.alloc(FILE_LIMITS.bytes + 1)],
  ].map(([cause, content]) => ({ cause, content })),
)('refuses with $cause', async ({ cause, content }) => {
  expect(await refusalOf(rowsOf(content, spec))).toMatch(cause);
});
