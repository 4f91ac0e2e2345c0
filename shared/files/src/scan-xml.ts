import { SaxesParser } from 'saxes';
import { FILE_LIMITS, inMib } from './limits.ts';
import { refuse } from './problems.ts';

export type Attributes = Record<string, string | undefined>;

/** Names come without their namespace prefix. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes, line: number): void;
  /** `text` is what stood between the previous tag and this one. */
  close?(name: string, text: string): void;
}

const localName = (name: string) => name.slice(name.indexOf(':') + 1);

/** Visits the XML, and pauses after each piece so that the caller can take what it gathered. */
export async function* scanXml(chunks: AsyncIterable<string>, what: string, visitor: XmlVisitor) {
  const parser = new SaxesParser();
  let depth = 0;
  let text = '';
  let sinceLastTag = 0;
  parser.on('doctype', () => refuse(`${what} has a DOCTYPE, which is not accepted`));
  parser.on('error', (error) =>
    refuse(`${what} is damaged or cut short, at ${error.message.slice(0, 120).toWellFormed()}`),
  );
  const addText = (more: string) => {
    text += more;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > FILE_LIMITS.nesting)
      refuse(`${what} nests deeper than the limit of ${FILE_LIMITS.nesting}`);
    visitor.open?.(localName(name), attributes, parser.line + blankLines);
    text = '';
    sinceLastTag = 0;
  });
  parser.on('closetag', ({ name }) => {
    depth -= 1;
    visitor.close?.(localName(name), text);
    text = '';
  });
  let blankLines = 0;
  let started = false;
  for await (const chunk of chunks) {
    sinceLastTag += chunk.length;
    // XML allows nothing before its declaration, but a saved file often has a blank line there.
    const piece: string = started ? chunk : chunk.trimStart();
    blankLines += chunk.slice(0, chunk.length - piece.length).split('\n').length - 1;
    started ||= piece !== '';
    parser.write(piece);
    if (sinceLastTag > FILE_LIMITS.rowBytes) {
      refuse(`${what} has a value over the limit of ${inMib(FILE_LIMITS.rowBytes)}`);
    }
    yield;
  }
  parser.close();
}

export async function visitXml(
  chunks: AsyncIterable<string>,
  what: string,
  visitor: XmlVisitor,
): Promise<void> {
  const scan = scanXml(chunks, what, visitor);
  while (!(await scan.next()).done);
}
