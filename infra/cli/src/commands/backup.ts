import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { type DatabaseFlags, databaseCommand, withDatabase } from '../operations/database-command.ts';
import { announceHold } from '../operations/hold-report.ts';
import { printJson } from '../print.ts';

const KEY_REMINDER =
  'It does not hold the key to the stored Stripe and Xero secrets. Keep TIEOUT_SECRET_KEY (or secrets.json) too.';

async function backup(given: string | undefined, flags: DatabaseFlags): Promise<void> {
  const file = given ?? `tieout-${new Date().toISOString().replaceAll(/[-:]|\.\d+/g, '')}.dump`;
  if (file === '-' && process.stdout.isTTY) throw new Error('Send the backup to a file or a pipe.');
  if (file !== '-' && existsSync(file)) throw new Error(`${file} already exists. Choose another name.`);
  if (!existsSync(dirname(file))) throw new Error(`There is no folder ${dirname(file)}.`);
  const { backUp } = await import('../operations/backup.ts');
  await withDatabase(flags, (url) => backUp(url, file));
  if (file === '-') return;
  const bytes = statSync(file).size;
  if (flags.json) printJson({ file, bytes });
  else console.log(`Wrote ${file} (${Math.ceil(bytes / 1024)} KB).\n${KEY_REMINDER}`);
}

async function restoreBackup(file: string, flags: DatabaseFlags): Promise<void> {
  if (file !== '-' && !existsSync(file)) throw new Error(`Cannot read ${file}: there is no such file.`);
  const { restore } = await import('../operations/backup.ts');
  announceHold(flags, await withDatabase(flags, (url) => restore(url, file), { create: true }));
}

export function register(program: Command): void {
  databaseCommand(program, 'backup')
    .description('write a consistent copy of the database, also while Tieout runs')
    .argument('[file]', 'where to write, or - for standard output (default: a dated name)')
    .action(backup);
  databaseCommand(program, 'restore')
    .description('fill an empty database from a backup, and put billing on hold')
    .argument('<file>', 'a file from `tieout backup`, or - for standard input')
    .action(restoreBackup);
}
