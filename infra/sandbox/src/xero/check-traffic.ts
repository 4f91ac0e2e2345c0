import { createReadStream, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { parse } from 'yaml';
import { Spec } from './spec.ts';

const [specPath, directory] = process.argv.slice(2);
if (!specPath || !directory) {
  console.error('Usage: check-traffic.ts SPEC_PATH TRAFFIC_DIR');
  process.exit(2);
}

const spec = new Spec(parse(readFileSync(specPath, 'utf8')));
const files = existsSync(directory) ? readdirSync(directory).filter((name) => name.endsWith('.jsonl')) : [];
const violations = new Map<string, number>();
let exchanges = 0;
for (const file of files) {
  for await (const line of createInterface({ input: createReadStream(join(directory, file)) })) {
    exchanges++;
    for (const violation of spec.violations(JSON.parse(line))) {
      violations.set(violation, (violations.get(violation) ?? 0) + 1);
    }
  }
}

for (const [violation, count] of violations) console.error(`${violation} (${count}x)`);
if (exchanges === 0)
  console.error(`No traffic in ${directory}. Run the tests with XERO_TRAFFIC_DIR set to it.`);
console.log(`Checked ${exchanges} Xero exchanges against the spec: ${violations.size} kinds of violation.`);
process.exitCode = exchanges === 0 || violations.size > 0 ? 1 : 0;
