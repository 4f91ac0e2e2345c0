import assert from 'node:assert';
import { strToU8, zipSync } from 'fflate';
import { describeProblem, FileRefused, type ReadOptions, readTable, type TableSpec } from '../src/index.ts';
import type { Columns } from '../src/table/spec.ts';

export const bytesOf = (content: string | Buffer) =>
  typeof content === 'string' ? Buffer.from(content) : content;

export async function rowsOf<C extends Columns>(
  content: string | Buffer,
  spec: TableSpec<C, object>,
  options: Partial<ReadOptions> = {},
) {
  return (await readTable(bytesOf(content), spec, { currency: 'GBP', ...options })).all();
}

/** The problems of a read that must be refused, one a line. */
export async function refusalOf(reading: Promise<unknown>) {
  const error = await reading.then(
    () => undefined,
    (thrown: unknown) => thrown,
  );
  assert(error instanceof FileRefused, `expected a refusal, but got ${error}`);
  return error.problems.map(describeProblem).join('\n');
}

export const zipOf = (parts: Record<string, string>) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, text]) => [path, strToU8(text)]))),
  );

/** Styles: 1 a built-in date, 2 a custom date and time, 3 euros, 4 percent, 5 padded with zeros. */
const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\\-mmm\\-yy h:mm;@"/>
<numFmt numFmtId="165" formatCode="[Red][$€-407]#,##0.00"/><numFmt numFmtId="166" formatCode="00000"/></numFmts>
<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
<cellXfs>${[0, 14, 164, 165, 9, 166].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`;

export const textCell = (text: string) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
export const numberCell = (value: number, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
export const sheetRow = (...cells: string[]) => `<row>${cells.join('')}</row>`;

/** The parts of a workbook whose sheets, S0, S1…, hold the given row XML. */
export function workbookParts(sheets: string[], { shared = '', from1904 = false } = {}) {
  const link = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="http://x.example/${type}" Target="${target}"/>`;
  const each = (make: (at: number) => string) => sheets.map((_, at) => make(at)).join('');
  return {
    'xl/workbook.xml': `<workbook><workbookPr date1904="${Number(from1904)}"/>
      <sheets>${each((at) => `<sheet name="S${at}" r:id="r${at}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((at) => link(`r${at}`, 'worksheet', `s${at}.xml`))}
      ${link('a', 'styles', '/xl/styles.xml')}${link('b', 'sharedStrings', 'texts.xml')}</Relationships>`,
    'xl/styles.xml': STYLES,
    'xl/texts.xml': `<sst>${shared}</sst>`,
    ...Object.fromEntries(
      sheets.map((rows, at) => [`xl/s${at}.xml`, `<worksheet><sheetData>${rows}</sheetData></worksheet>`]),
    ),
  };
}
