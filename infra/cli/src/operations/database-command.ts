import { withOwnDatabase } from '@tieout/local/own-database';
import type { Command } from 'commander';

export interface DatabaseFlags {
  data?: string;
  sandbox?: boolean;
  json?: boolean;
}

/** A subcommand that works on the database itself, whether or not Tieout is running. */
export function databaseCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .option('--data <dir>', 'the folder of `tieout up`, unless DATABASE_URL is set (default: .tieout/live)')
    .option('--sandbox', 'make that default .tieout/sandbox')
    .option('--json', 'print the result as JSON');
}

/** Finds the database as `tieout up` does. */
export function withDatabase<Result>(
  { data, sandbox }: DatabaseFlags,
  work: (databaseUrl: string) => Promise<Result>,
  { create = false } = {},
): Promise<Result> {
  const { DATABASE_URL } = process.env;
  if (DATABASE_URL) return work(DATABASE_URL);
  return withOwnDatabase(data ?? `.tieout/${sandbox ? 'sandbox' : 'live'}`, { create }, work);
}
