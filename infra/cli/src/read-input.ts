import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
};

/** A file's bytes, left undecoded for the API to work out. `-` is standard input. */
export async function readInput(file: string): Promise<Buffer> {
  if (file === '-') return buffer(process.stdin);
  return readFile(file).catch((error: NodeJS.ErrnoException) => {
    throw new Error(`Cannot read ${file}: ${CAUSES[error.code ?? ''] ?? error.message}.`);
  });
}
