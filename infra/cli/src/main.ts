import commands from 'discover:./commands';
import { Command } from 'commander';
import { version } from '../../../package.json';
import { explain } from './explain.ts';

const program = new Command('tieout')
  .description('Membership billing that keeps invoices, Stripe, Xero and the bank in agreement.')
  .version(version)
  .showHelpAfterError('(add --help for usage)');

// Each file under commands/ exports `register(program)`, and imports anything heavy only when it runs.
for (const { register } of commands) if (typeof register === 'function') register(program);

// A closed pipe or terminal must not cut an orderly shutdown short.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

program.parseAsync().catch((error: unknown) => {
  console.error(`tieout: ${explain(error)}`);
  process.exitCode = 1;
});
