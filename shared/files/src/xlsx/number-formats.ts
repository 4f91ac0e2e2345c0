import { DAY_MS } from '@tieout/money';
import { visitXml } from '../scan-xml.ts';
import type { Cell } from '../table/sheet.ts';
import { isCurrencyMark } from '../values/currency-marks.ts';
import { readFigure } from '../values/numbers.ts';

export interface NumberFormat {
  date?: boolean;
  /** % or a currency sign. */
  mark?: string;
  /** The width that 00000 pads to. */
  digits?: number;
}

const BUILT_IN_DATES = [
  [14, 17],
  [22, 22],
  [27, 31],
  [34, 36],
  [50, 58],
] as const;

function builtIn(id: number): NumberFormat {
  if (id === 9 || id === 10) return { mark: '%' };
  return { date: BUILT_IN_DATES.some(([first, last]) => id >= first && id <= last) };
}

function describeFormat(fullCode: string): NumberFormat {
  const code = fullCode.slice(0, 255).split(';')[0] ?? '';
  const bare = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '');
  if (/[dy]|mmm/i.test(bare) && !/[#?]|0\.0/.test(bare)) return { date: true };
  if (bare.includes('%')) return { mark: '%' };
  if (/^0+$/.test(code)) return { digits: code.length };
  const shown = /\[\$([^\]-]+)/.exec(code) ?? /"([^"]+)"/.exec(code);
  const mark = shown?.[1]?.trim() ?? /\p{Sc}/u.exec(code.replace(/\[[^\]]*\]|_./g, ''))?.[0];
  return mark && isCurrencyMark(mark) ? { mark } : {};
}

/** The number format of each cell style, by the style's index. */
export async function readNumberFormats(styles: AsyncIterable<string>): Promise<NumberFormat[]> {
  const custom = new Map<number, NumberFormat>();
  const formats: NumberFormat[] = [];
  let section = '';
  await visitXml(styles, 'the workbook', {
    open(name, { numFmtId, formatCode }) {
      if (['numFmts', 'cellXfs', 'cellStyleXfs', 'dxfs'].includes(name)) section = name;
      // Excel itself stops short of 65,536 styles.
      if (custom.size + formats.length > 2 * 65_536) return;
      const id = Number(numFmtId);
      if (name === 'numFmt' && section === 'numFmts') custom.set(id, describeFormat(formatCode ?? ''));
      if (name === 'xf' && section === 'cellXfs') formats.push(custom.get(id) ?? builtIn(id));
    },
  });
  return formats;
}

const LAST_DAY = Date.UTC(9999, 11, 31, 23, 59, 59);

function serialToDate(serial: number, from1904: boolean): string | undefined {
  // The 1900 system counts a 29 February 1900, so it is true only from day 61.
  if (serial < (from1904 ? 1 : 61)) return undefined;
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const time = epoch + Math.round((serial * DAY_MS) / 1000) * 1000;
  if (time > LAST_DAY) return undefined;
  return new Date(time).toISOString().slice(0, time % DAY_MS === 0 ? 10 : 19);
}

/** The serial numbers of 1954 to 2119: any other unformatted number is unlikely to be meant as a date. */
const isLikelyDate = (serial: number) => serial > 20_000 && serial < 80_000;

export function numberCell(stored: string, format: NumberFormat, from1904: boolean): Cell {
  const value = Number(stored);
  if (!Number.isFinite(value) || Math.abs(value) >= 1e30) return stored;
  if (format.date) return serialToDate(value, from1904) ?? stored;
  const size = Math.abs(value) * (format.mark === '%' ? 100 : 1);
  // A spreadsheet keeps 15 digits, and shows what is left of a subtraction as zero.
  const figure = size < 1e-9 ? '0' : (readFigure(size.toPrecision(15), 'point') ?? stored);
  const sign = value < 0 && figure !== '0' ? '-' : '';
  const exact = size < 1e15 ? figure.padStart(format.digits ?? 0, '0') : size.toExponential(5).toUpperCase();
  return {
    number: `${sign}${figure}${format.mark ?? ''}`,
    text: `${sign}${exact}${format.mark === '%' ? '%' : ''}`,
    asDate: () => (isLikelyDate(value) && !format.mark ? serialToDate(value, from1904) : undefined),
  };
}
