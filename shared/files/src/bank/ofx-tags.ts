import { FILE_LIMITS, inMib } from '../limits.ts';
import { refuse } from '../problems.ts';
import { cleanText } from '../table/sheet.ts';

export interface OfxTag {
  /** In upper case, with a leading / if it closes. */
  name: string;
  /** The text up to the next tag. */
  value: string;
  line: number;
}

const MARKUP =
  /<!\[CDATA\[|<!--|<(\/?[A-Za-z][\w.]{0,40})(?:\s[\w:]{1,40}="[^"<>]{0,200}"){0,10}\s{0,9}\/?>/g;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' };

function unescapeText(text: string): string {
  return text.replace(/&(?:(amp|lt|gt|quot|apos|nbsp)|#(\d{1,7}|x[\da-f]{1,6}));/gi, (whole, name, code) => {
    if (name) return ENTITIES[name.toLowerCase()] ?? whole;
    const point = Number(`0${code}`);
    return point <= 0x10ffff ? String.fromCodePoint(point) : whole;
  });
}

/** The next tag, comment or CDATA section, unless the text ends within it. */
function nextMarkup(text: string, from: number) {
  MARKUP.lastIndex = from;
  const match = MARKUP.exec(text);
  if (!match) return undefined;
  const [start, inner] = [match.index, MARKUP.lastIndex];
  if (match[1]) return { start, end: inner, name: match[1].toUpperCase(), literal: '' };
  const isComment = match[0] === '<!--';
  const close = text.indexOf(isComment ? '-->' : ']]>', inner);
  return close < 0
    ? undefined
    : { start, end: close + 3, literal: isComment ? '' : text.slice(inner, close) };
}

/**
 * OFX 1 is SGML, where a value's tag is never closed, and banks leave & and < unescaped in OFX 2 as well.
 * No XML parser takes either, so both are read as a flat run of tags.
 */
export async function* ofxTags(chunks: AsyncIterable<string>): AsyncGenerator<OfxTag[]> {
  let tag: OfxTag = { name: '', value: '', line: 1 };
  let line = 1;
  let rest = '';
  for await (const chunk of chunks) {
    const text = rest + chunk;
    const finished: OfxTag[] = [];
    let at = 0;
    for (let markup = nextMarkup(text, at); markup; markup = nextMarkup(text, at)) {
      tag.value += unescapeText(text.slice(at, markup.start)) + markup.literal;
      line += text.slice(at, markup.end).match(/\r\n?|\n/g)?.length ?? 0;
      at = markup.end;
      if (!markup.name) continue;
      finished.push({ ...tag, value: cleanText(tag.value) });
      tag = { name: markup.name, value: '', line };
    }
    rest = text.slice(at);
    if (rest.length + tag.value.length > FILE_LIMITS.rowBytes) {
      refuse(`a value is over the limit of ${inMib(FILE_LIMITS.rowBytes)}`, line);
    }
    yield finished;
  }
  yield [tag];
}
