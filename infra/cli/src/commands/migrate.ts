import type { Command } from 'commander';
import { instant } from '../arguments.ts';
import { printJson } from '../print.ts';
import { runMigrations } from '../run-migrations.ts';

async function migrate(flags: { sandbox?: boolean; now?: Date; json?: boolean }): Promise<void> {
  const { DATABASE_URL, TIEOUT_MODE } = process.env;
  if (!DATABASE_URL) throw new Error('DATABASE_URL is not set.');
  const mode = flags.sandbox ? 'sandbox' : TIEOUT_MODE || 'live';
  if (mode !== 'live' && mode !== 'sandbox') throw new Error('TIEOUT_MODE must be "live" or "sandbox".');
  const { now } = await runMigrations(DATABASE_URL, { mode, now: flags.now });
  if (flags.json) printJson({ mode, now });
  else console.log('The database is up to date.');
}

export function register(program: Command): void {
  program
    .command('migrate')
    .description('bring the database at DATABASE_URL up to date')
    .option('--sandbox', 'the database belongs to a sandbox (as does TIEOUT_MODE=sandbox)')
    .option('--now <instant>', "set the sandbox's clock", instant)
    .option('--json', 'print the result as JSON')
    .action(migrate);
}
