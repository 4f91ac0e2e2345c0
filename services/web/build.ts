import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const APPS = { console: 'Tieout', portal: 'Billing', reference: 'Tieout API' };

const ICON = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="8" fill="#2747c7"/><path d="M9 17l5 5 9-11" fill="none" stroke="#fff" stroke-width="3.5" stroke-linecap="round" stroke-linejoin="round"/></svg>',
);

function pageOf(title: string, script: string, styles: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${title}</title>
<link rel="icon" href="data:image/svg+xml,${ICON}">
<link rel="stylesheet" href="/assets/${basename(styles)}">
<script type="module" src="/assets/${basename(script)}"></script>
<div id="app"></div>
<noscript>This page needs JavaScript.</noscript>
</html>
`;
}

/** Writes one page for each app, and their scripts, styles and fonts under names that change with their content. */
export async function buildWeb(outDir: string): Promise<void> {
  const assets = join(outDir, 'assets');
  const source = (app: string) => join(import.meta.dirname, 'src', app, 'main.tsx');
  const { outputFiles } = await build({
    entryPoints: Object.fromEntries(Object.keys(APPS).map((app) => [app, source(app)])),
    outdir: assets,
    entryNames: '[name]-[hash]',
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome111', 'safari16.4', 'firefox115'],
    loader: { '.woff2': 'file' },
    define: { 'process.env.NODE_ENV': '"production"' },
    logLevel: 'warning',
    write: false,
  });
  mkdirSync(assets, { recursive: true });
  for (const { path, contents } of outputFiles) {
    writeFileSync(path, contents);
    if (/\.(js|css)$/.test(path)) writeFileSync(`${path}.gz`, gzipSync(contents));
  }
  for (const [app, title] of Object.entries(APPS)) {
    const built = (kind: string) =>
      outputFiles.find(({ path }) => basename(path).startsWith(`${app}-`) && path.endsWith(kind))?.path ?? '';
    writeFileSync(join(outDir, `${app}.html`), pageOf(title, built('.js'), built('.css')));
  }
}
