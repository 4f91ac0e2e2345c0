import { spawnSync } from 'node:child_process';

/** Runs one of Poppler's programs on a PDF. Any complaint about the file is a failure. */
export function poppler(program: string, args: string[], pdf: Buffer): string {
  const run = spawnSync(program, args, { input: pdf, encoding: 'utf8', maxBuffer: 2 ** 26 });
  if (run.error) throw new Error(`${program} could not be run; install poppler-utils. ${run.error.message}`);
  if (run.status !== 0 || run.stderr) throw new Error(`${program}: ${run.stderr}`);
  return run.stdout;
}

/** Each page's text, row by row, with single spaces and without the direction marks that Poppler adds. */
export function pagesOf(pdf: Buffer): string[] {
  return poppler('pdftotext', ['-layout', '-', '-'], pdf)
    .replace(/[\u202a-\u202e]/g, '')
    .replace(/[ \u00a0\u202f]+/g, ' ')
    .split('\f')
    .slice(0, -1);
}

export const textOf = (pdf: Buffer): string => pagesOf(pdf).join('\n');
