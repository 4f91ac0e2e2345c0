import { parse } from 'csv-parse/sync';
import { writeCsv } from './index.ts';

async function written(values) {
  let text = '';
  for await (const piece of writeCsv(values, { id: () => 1, value: (value) => value })) text += piece;
  return text;
}
const cellsOf = async (values) =>
  parse(await written(values), { bom: true, columns: true }).map(({ value }) => value);

test.each(['=1+1', '+44 20', '-2+3', '@SUM(A1)', ' =1', '\tx', '＝1', '\u200b=1'])(
  '%j stays text',
  async (text) => {
    expect(await cellsOf([text])).toEqual([`'${text}`]);
  },
);

test('a formula cannot start after a semicolon either', async () => {
  expect(await cellsOf(['a;=1+1'])).toEqual(["a;'=1+1"]);
});

test('figures stay numbers, and other text is unchanged', async () => {
  const values = [
    -5,
    '-1.5',
    { minor: -1250, currency: 'GBP' },
    { minor: 7, currency: 'JPY' },
    null,
    'A, "B"\nC',
  ];
  expect(await cellsOf(values)).toEqual(['-5', '-1.5', '-12.50', '7', '', 'A, "B"\nC']);
});

test('has a header even without rows', async () => {
  expect(await written([])).toBe('\ufeffid,value\r\n');
});

test('takes rows only as fast as they are wanted', async () => {
  let taken = 0;
  function* endless() {
    for (;;) yield ++taken;
  }
  const pieces = writeCsv(endless(), { count: (count) => count });
  await pieces.next();
  expect((await pieces.next()).value).toMatch(/^1\r\n2\r\n/);
  expect(taken).toBeLessThan(1000);
});
