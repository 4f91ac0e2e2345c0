import { isUtf8 } from 'node:buffer';
import { setImmediate } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import iconv from 'iconv-lite';
import { quoted, refuse } from './problems.ts';
import { SAVE_AS } from './sniff.ts';

const CHUNK_BYTES = 64 * 1024;

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

function wideEncoding(file: Buffer): string | undefined {
  const start = file.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([hex]) => start.startsWith(hex));
  if (marked) return marked[1];
  const sample = file.subarray(0, 512);
  const zerosAt = (parity: number) => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) < sample.length / 8 || Math.min(even, odd) > sample.length / 16) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Read as Windows-1252, UTF-8 with a stray byte in it would have every accented name garbled. */
function refuseDamagedUtf8(file: Buffer): void {
  const sound = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|([\x80-\xff])/g;
  let balance = 0;
  let seen = 0;
  for (const match of file.toString('latin1').matchAll(sound)) {
    balance += match[1] ? -1 : 1;
    if (++seen === 10_000) break;
  }
  if (balance >= 0) refuse('the file mixes UTF-8 with another encoding: save it again as UTF-8');
}

function refuseBinary(file: Buffer, encoding: string): void {
  const sample = iconv.decode(file.subarray(0, 4096), encoding);
  const controls =
    stripVTControlCharacters(sample)
      .replace(/[\t\n\f\r]/g, '')
      .match(/\p{Cc}/gu)?.length ?? 0;
  if (controls > 1 + sample.length / 100) refuse(`the file is binary, not text: ${SAVE_AS}`);
}

/** `declared` is what the file says of itself, which is believed only when the bytes are not UTF-8. */
export function detectEncoding(file: Buffer, chosen?: string, declared?: string): string {
  const known = (name: string): boolean => iconv.encodingExists(name) && !/^(hex|base64)$/i.test(name);
  if (chosen && !known(chosen)) refuse(`encoding ${quoted(chosen)} is not known`);
  const certain = wideEncoding(file) ?? chosen ?? (isUtf8(file) ? 'utf-8' : undefined);
  const legacy = declared && known(declared) && !/utf|ascii|8859-1$/i.test(declared) ? declared : undefined;
  const encoding = certain ?? legacy ?? 'windows-1252';
  refuseBinary(file, encoding);
  if (!certain && !legacy) refuseDamagedUtf8(file);
  return encoding;
}

/** The start of the text, without its byte-order mark, for telling formats apart. */
export function headOf(file: Buffer): string {
  return iconv.decode(file.subarray(0, 8192), wideEncoding(file) ?? 'utf-8').trimStart();
}

/** The text a piece at a time, giving the event loop a turn after each. */
export async function* decodeChunks(file: Buffer, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding as Parameters<typeof iconv.getDecoder>[0]);
  for (let at = 0; at < file.length; at += CHUNK_BYTES) {
    yield decoder.write(file.subarray(at, at + CHUNK_BYTES));
    await setImmediate();
  }
  yield decoder.end() ?? '';
}
