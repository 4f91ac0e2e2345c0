import { refuse } from '../problems.ts';
import { visitXml } from '../scan-xml.ts';
import { cleanText } from '../table/sheet.ts';

export interface XmlNode {
  name: string;
  line: number;
  text: string;
  currency?: string;
  children: XmlNode[];
}

const MAX_NODES_HELD = 1_000_000;

/** Every node at a path such as `Acct/Id/IBAN`. */
export function nodesAt(node: XmlNode, path: string): XmlNode[] {
  return path
    .split('/')
    .reduce(
      (nodes, step) => nodes.flatMap(({ children }) => children.filter(({ name }) => name === step)),
      [node],
    );
}

/** The text at the first of the paths that has any. */
export function textAt(node: XmlNode, ...paths: string[]): string | undefined {
  for (const path of paths) {
    const text = nodesAt(node, path)[0]?.text;
    if (text) return text;
  }
  return undefined;
}

/** Hands over each element that has a handler, as a tree, and then forgets it, so that memory stays flat. */
export async function forEachElement(
  text: AsyncIterable<string>,
  what: string,
  handlers: ReadonlyMap<string, (node: XmlNode) => void>,
): Promise<void> {
  const open: { node: XmlNode; heldBefore: number }[] = [];
  let held = 0;
  await visitXml(text, what, {
    open(name, { Ccy }, line) {
      open.push({ node: { name, line, text: '', currency: Ccy, children: [] }, heldBefore: held });
      if (++held > MAX_NODES_HELD) refuse(`an entry is over the limit of ${MAX_NODES_HELD} elements`, line);
    },
    close(name, content) {
      const closed = open.pop();
      if (!closed) return;
      closed.node.text = cleanText(content);
      const handle = handlers.get(name);
      if (handle) {
        handle(closed.node);
        held = closed.heldBefore;
      } else open.at(-1)?.node.children.push(closed.node);
    },
  });
}
