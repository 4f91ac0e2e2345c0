import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'esbuild';
import { bundle } from '../../../infra/build/bundle.ts';
import { ROOT } from '../../support/cli.ts';
import type { Bug } from './bugs.ts';

/** The text of each file that the bug changes, by its full path. The files themselves are only read. */
export function spoiltSources({ edits }: Bug): Map<string, string> {
  const sources = new Map<string, string>();
  for (const { file, find, replace } of edits) {
    const path = join(ROOT, file);
    const pieces = (sources.get(path) ?? readFileSync(path, 'utf8')).split(find);
    if (pieces.length !== 2) throw new Error(`${file} must hold this once, for a bug to be planted: ${find}`);
    sources.set(path, pieces.join(replace));
  }
  return sources;
}

/** Builds a copy of the package that has the bug, in the empty folder `scratch`. */
export async function buildWith(bug: Bug, scratch: string): Promise<void> {
  const unused = spoiltSources(bug);
  const plugin: Plugin = {
    name: 'planted-bug',
    setup(build) {
      build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const contents = unused.get(path);
        return unused.delete(path) ? { contents, loader: 'ts' } : undefined;
      });
    },
  };
  const files = await bundle(ROOT, join(scratch, 'dist'), [plugin]);
  if (unused.size > 0) throw new Error(`The build does not use ${[...unused.keys()]}`);
  mkdirSync(join(scratch, 'dist'));
  for (const { path, contents } of files) writeFileSync(path, contents);
  for (const part of ['bin', 'package.json', 'dist/web'])
    cpSync(join(ROOT, part), join(scratch, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(scratch, 'node_modules'));
}
