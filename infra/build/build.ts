import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { filesUnder, isTest } from './files.ts';

const root = resolve(import.meta.dirname, '../..');
const dist = join(root, 'dist');
const stampFile = join(dist, '.stamp');

function fingerprint(): string {
  const sources = ['services', 'shared', 'infra'].flatMap((folder) => filesUnder(join(root, folder)));
  const manifests = ['package.json', 'package-lock.json', 'tsconfig.json'].map((file) => join(root, file));
  const hash = createHash('sha256');
  for (const file of [...sources.filter((file) => !isTest(file)), ...manifests.filter(existsSync)]) {
    const { size, mtimeMs } = statSync(file);
    hash.update(`${file} ${size} ${mtimeMs}\n`);
  }
  return hash.digest('hex');
}

async function buildWebPages(): Promise<void> {
  const script = join(root, 'services/web/build.ts');
  if (!existsSync(script)) return;
  const { buildWeb } = await import(pathToFileURL(script).href);
  await buildWeb(join(dist, 'web'));
}

async function buildAll(stamp: string): Promise<void> {
  const started = performance.now();
  const { bundle } = await import('./bundle.ts');
  const files = await bundle(root, dist);
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(dist);
  for (const file of files) writeFileSync(file.path, file.contents);
  await buildWebPages();
  writeFileSync(stampFile, stamp);
  // Standard output stays clean for `npm pack --json` and the like.
  console.error(`Built dist/ in ${((performance.now() - started) / 1000).toFixed(1)} s`);
}

const stamp = fingerprint();
if (!existsSync(stampFile) || readFileSync(stampFile, 'utf8') !== stamp) {
  await buildAll(stamp).catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
}
