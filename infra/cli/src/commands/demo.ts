import type { Command } from 'commander';
import { portNumber } from '../arguments.ts';
import { runDemo } from '../demo/run-demo.ts';
import { withReadFlags } from '../read-flags.ts';

export function register(program: Command): void {
  const demo = program
    .command('demo')
    .description(
      'take memberships through next month, from invoice to bank line and close, against simulators',
    )
    .argument('[file]', 'a memberships CSV (default: the example)')
    .option('--once', 'stop when the month is done, instead of serving on')
    .option('--json', 'print the result as one line of JSON')
    .option('--port <n>', 'port of the API (default: 3000 if it is free)', portNumber)
    .option('--data <dir>', 'keep data and logs here (default: a temporary folder)');
  withReadFlags(demo).action(runDemo);
}
