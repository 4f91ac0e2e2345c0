import type { Command } from 'commander';
import { printJson } from '../print.ts';

async function rotate({ data, json }: { data: string; json?: boolean }): Promise<void> {
  const { rotateKey } = await import('../rotate-key.ts');
  const { advice, ...outcome } = await rotateKey(data);
  if (json) printJson(outcome);
  else console.log(`Encrypted ${outcome.re_encrypted} stored secrets under the new key.`);
  const lost = Object.entries(outcome.unreadable).map(([place, count]) => `${count} in ${place}`);
  if (lost.length > 0) {
    const remedy = 'Add the key that wrote them to TIEOUT_OLD_SECRET_KEYS, and run this again.';
    throw new Error(`No known key opens some secrets: ${lost.join(', ')}. ${remedy}`);
  }
  if (!json) console.log(advice);
}

export function register(program: Command): void {
  program
    .command('rotate-key')
    .description(
      'encrypt stored secrets under TIEOUT_SECRET_KEY, or else under a new key kept in the data folder',
    )
    .option(
      '--data <dir>',
      'folder of a stopped `tieout up`, if it keeps the key or the database',
      '.tieout/live',
    )
    .option('--json', 'print the result as JSON')
    .action(rotate);
}
