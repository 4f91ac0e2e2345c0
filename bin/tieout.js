#!/usr/bin/env node
import { existsSync } from 'node:fs';

const cli = new URL('../dist/cli.js', import.meta.url);
if (!existsSync(cli)) {
  console.error('tieout: not built yet. Run `make build` first.');
  process.exit(1);
}
await import(cli.href);
