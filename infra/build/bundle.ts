import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { SERVICES } from '@tieout/local/services';
import { build, type OutputFile, type Plugin } from 'esbuild';
import { discoverPlugin } from './discover-plugin.ts';
import { filesUnder } from './files.ts';

/** Packages that read files beside their own code cannot be moved into a bundle. */
const READS_OWN_FILES = /^(pdfkit|fontkit|@bull-board\/ui|.*font.*)$/;
const OPTIONAL_NATIVE = ['pg-native', 'msgpackr-extract'];

/** Bundled CommonJS packages still call `require` for Node's own modules. */
const BANNER = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url);`;

function entryPoints(root: string): Record<string, string> {
  const threads = ['services', 'shared']
    .flatMap((folder) => filesUnder(join(root, folder)))
    .filter((file) => file.endsWith('.thread.ts'));
  const entries = [
    ...SERVICES.map((name) => [name, join(root, 'services', name, 'src/main.ts')] as const),
    ...['sandbox', 'cli'].map((name) => [name, join(root, 'infra', name, 'src/main.ts')] as const),
    ...threads.map((file) => [basename(file, '.ts'), file] as const),
  ].filter(([, file]) => existsSync(file));
  const clash = entries.find(([name], index) => entries.findIndex(([other]) => other === name) !== index);
  if (clash) throw new Error(`Two files would be built as dist/${clash[0]}.js. Rename ${clash[1]}.`);
  return Object.fromEntries(entries);
}

/**
 * One entry file for each process. Code that several use, or that is imported lazily, goes into chunks
 * in the same folder, so `import.meta.url` points into `outDir` from anywhere.
 */
export async function bundle(root: string, outDir: string, plugins: Plugin[] = []): Promise<OutputFile[]> {
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const result = await build({
    absWorkingDir: root,
    entryPoints: entryPoints(root),
    outdir: outDir,
    chunkNames: 'chunk-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    external: [...Object.keys(dependencies).filter((name) => READS_OWN_FILES.test(name)), ...OPTIONAL_NATIVE],
    banner: { js: BANNER },
    define: { __dirname: 'import.meta.dirname', __filename: 'import.meta.filename' },
    loader: { '.sql': 'text' },
    // Node keeps the source in memory, so this saves about 10 MB a process. Names stay, for stack traces.
    minifyWhitespace: true,
    lineLimit: 160,
    legalComments: 'external',
    plugins: [discoverPlugin, ...plugins],
    logLevel: 'warning',
    write: false,
  });
  return result.outputFiles.filter((file) => file.contents.length > 0);
}
