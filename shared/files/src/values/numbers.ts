import type { DecimalMark } from '../options.ts';

/** A number taken apart, before its decimal mark is known. */
export interface WrittenNumber {
  negative: boolean;
  /** Digits with their separators, as written. */
  figure: string;
  /** The currency signs, codes or % beside it. */
  marks: string[];
}

const PARTS = /^((?:[^\d.,]|(?<=\p{L})\.)*)([.,]?\d(?:[\d.,' ]*\d)?(?:[eE][+-]?\d{1,2})?)(\D*)$/u;

/** Understands -5, 5-, (5), 5 DR, 5 CR, -£5, £-5, 5 EUR and 5,- alike. */
export function splitNumber(text: string): WrittenNumber | undefined {
  if (/^\d{1,30}(\.\d{1,30})?$/.test(text)) return { negative: false, figure: text, marks: [] };
  if (text.length > 80) return undefined;
  const plain = text
    .normalize('NFKC')
    .replace(/^'/, '')
    .replace(/[−–—‐]/g, '-')
    .replace(/[’ʼ]/g, "'")
    .replace(/(?<=\d)[.,]-{1,2}(?=\D*$)|(?<=\d)\.$/, '');
  const [, before = '', figure, after = ''] = PARTS.exec(plain) ?? [];
  if (!figure) return undefined;
  const brackets = `${before}0${after}`.replace(/[^()0]/g, '');
  if (brackets !== '0' && brackets !== '(0)') return undefined;
  const tokens = `${before} ${after}`.match(/[-+(]|[^-+()\s]+/g) ?? [];
  const isSign = (token: string) => /^([-+(]|[cd]r\.?)$/i.test(token);
  const [sign, secondSign] = tokens.filter(isSign);
  if (secondSign) return undefined;
  return { negative: /^[-(d]/i.test(sign ?? ''), figure, marks: tokens.filter((token) => !isSign(token)) };
}

/** Groups are of three, or of two and then three as in India. */
const grammar = (decimal: string, group: string) =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}(?:[${group}' ]\\d{3})+|[1-9]\\d?(?:[${group}]\\d{2})+[${group}]\\d{3})` +
      `(?:[${decimal}](\\d+))?(?:[eE]([+-]?\\d+))?$`,
  );
const GRAMMARS: Record<DecimalMark, RegExp> = { point: grammar('.', ','), comma: grammar(',', '.') };

/** The figure as shortest plain decimal text, if it is a number under that decimal mark. */
export function readFigure(figure: string, mark: DecimalMark): string | undefined {
  const match = GRAMMARS[mark].exec(figure);
  if (!match) return undefined;
  const whole = (match[1] ?? '').replace(/\D/g, '');
  const point = whole.length + Number(match[3] ?? 0);
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + (match[2] ?? '')).padEnd(point, '0');
  const split = Math.max(0, point);
  const fraction = digits.slice(split).replace(/0+$/, '');
  return (digits.slice(0, split).replace(/^0+/, '') || '0') + (fraction ? `.${fraction}` : '');
}

/** 0.30000000000000004 is how a program prints the binary float nearest to 0.3. */
export function withoutFloatNoise(decimal: string): string {
  if (!/\.\d*(0{6}|9{6})\d{1,3}$/.test(decimal) || decimal.length < 16) return decimal;
  return readFigure(Number(decimal).toPrecision(14), 'point') ?? decimal;
}

/** The decimal mark that this figure proves, as 12,50 and 1,234.5 do and 1,234 does not. */
export function markShownBy(figure: string): DecimalMark | undefined {
  const point = GRAMMARS.point.test(figure);
  if (point === GRAMMARS.comma.test(figure)) return undefined;
  return point ? 'point' : 'comma';
}
