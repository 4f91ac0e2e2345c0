import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { breakingChanges, type OpenApi } from './breaking-changes.ts';

export const OPENAPI_FILE = 'docs/openapi.json';
/** Breaks that were made on purpose, one a line, as they are reported. */
export const BREAKS_FILE = 'docs/api-breaks.txt';

/** Empty where there is no Git, no repository or no such thing in it. */
function git(root: string, ...args: string[]): string {
  const { status, stdout } = spawnSync('git', args, { cwd: root, encoding: 'utf8', maxBuffer: 2 ** 28 });
  return status === 0 ? stdout.trim() : '';
}

const textOf = (file: string) => (existsSync(file) ? readFileSync(file, 'utf8').trim() : '');

/** The file as it is, in the last two commits and at the last release. So overwriting it hides no break. */
function promisedVersions(root: string): OpenApi[] {
  const release = git(root, 'describe', '--tags', '--abbrev=0', '--match', 'v[0-9]*');
  const earlier = ['HEAD', 'HEAD~', release]
    .filter(Boolean)
    .map((at) => git(root, 'show', `${at}:./${OPENAPI_FILE}`));
  return [...new Set([textOf(join(root, OPENAPI_FILE)), ...earlier])]
    .filter(Boolean)
    .map((text) => JSON.parse(text));
}

/** What `current` breaks of the API that the repository at `root` has published, unless that is owned up to. */
export function brokenPromises(root: string, current: OpenApi): string[] {
  const intended = textOf(join(root, BREAKS_FILE)).split(/\r?\n/);
  const breaks = new Set(promisedVersions(root).flatMap((promised) => breakingChanges(promised, current)));
  return [...breaks].filter((line) => !intended.includes(line));
}
