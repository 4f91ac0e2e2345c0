import { decodeChunks, detectEncoding, headOf } from '../decode.ts';
import { checkOptions, type ReadOptions } from '../options.ts';
import { refuse } from '../problems.ts';
import { admit, isZip } from '../sniff.ts';
import { readBankTable } from './read-bank-table.ts';
import { readCamt } from './read-camt.ts';
import { readOfx } from './read-ofx.ts';
import { type BankStatement, statementOf } from './statement.ts';

export interface BankOptions extends ReadOptions {
  /** Which account to take from a file that holds several. */
  account?: string;
}

const OTHER_FORMATS = 'ask the bank for CSV, XLSX, OFX or CAMT.053';

function formatOf(head: string): BankStatement['format'] {
  if (/^OFXHEADER\s*:/i.test(head)) return 'ofx';
  if (/^!Type:/i.test(head)) refuse(`the file is QIF: ${OTHER_FORMATS}`);
  if (/^:20:/m.test(head) && /^:25:/m.test(head)) refuse(`the file is MT940: ${OTHER_FORMATS}`);
  if (!head.startsWith('<')) return 'table';
  if (/<\??OFX[\s>]/i.test(head)) return 'ofx';
  if (/BkToCstmrStmt/.test(head)) return 'camt053';
  if (/BkToCstmr/.test(head))
    refuse(`the file is a CAMT report or notification, not a statement: ${OTHER_FORMATS}`);
  return 'table';
}

/** Reads CSV, XLSX, OFX or CAMT.053, told apart by content. Throws `FileRefused` with all the problems. */
export async function readBankStatement(bytes: Uint8Array, options: BankOptions): Promise<BankStatement> {
  checkOptions(options);
  const file = admit(bytes);
  const head = isZip(file) ? '' : headOf(file);
  const format = formatOf(head);
  if (format === 'table') return statementOf(format, await readBankTable(file, options), options.account);
  const declared = /(?:encoding=["']|CHARSET:)([\w-]+)/.exec(head)?.[1];
  const text = decodeChunks(file, detectEncoding(file, options.encoding, declared));
  const parts =
    format === 'ofx' ? await readOfx(text, options.currency) : await readCamt(text, options.currency);
  return statementOf(format, parts, options.account);
}
