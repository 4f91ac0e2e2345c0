import { readFileSync } from 'node:fs';
import { boundaryFaults } from './boundaries.ts';
import { filesUnder } from './files.ts';

const paths = ['package.json', ...['services', 'shared', 'infra', 'test', 'bench'].flatMap(filesUnder)];
const sources = paths
  .filter((path) => /\.tsx?$|(^|\/)package\.json$/.test(path))
  .map((path) => ({ path, text: readFileSync(path, 'utf8') }));
const faults = boundaryFaults(sources);

for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exitCode = 1;
else console.log(`Import boundaries hold in ${sources.length} files.`);
