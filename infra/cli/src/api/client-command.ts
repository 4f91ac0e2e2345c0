import { type Command, Option } from 'commander';
import { printJson } from '../print.ts';
import { ApiClient } from './client.ts';
import { ApiError } from './problem.ts';

export interface ClientFlags {
  url: string;
  json?: boolean;
  organization?: string;
}

/** A subcommand that talks to a running Tieout. The key comes only from the environment, never the command line. */
export function clientCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .addOption(
      new Option('--url <url>', 'where Tieout runs').env('TIEOUT_URL').default('http://127.0.0.1:3000'),
    )
    .option('--json', 'print the answer as JSON')
    .addHelpText('after', "\nSet TIEOUT_API_KEY to the organization's API key.");
}

export function connect({ url, organization }: ClientFlags, given = process.env.TIEOUT_API_KEY): ApiClient {
  const key = given?.trim();
  if (!key) throw new Error("TIEOUT_API_KEY is not set. Set it to the organization's API key.");
  if (!/^[!-~]+$/.test(key)) throw new Error('TIEOUT_API_KEY holds characters that no key has.');
  if (!/^https?:\/\//.test(url)) throw new Error('TIEOUT_URL must start with http:// or https://.');
  const client = new ApiClient(
    url.replace(/\/+$/, ''),
    key,
    organization ? { 'tieout-organization': organization } : {},
  );
  let shown = '';
  client.onProgress = (progress) => {
    const { done, total } = progress as { done?: number; total?: number };
    const line = done === undefined ? 'Working...' : `Working: ${done}${total ? ` of ${total}` : ''}`;
    if (line !== shown) console.error(line);
    shown = line;
  };
  return client;
}

/** As `clientCommand`, for what the admin key may do too. */
export function staffCommand(program: Command, name: string): Command {
  return clientCommand(program, name)
    .option('--organization <id>', 'with the admin key: only this organization')
    .addHelpText('after', 'TIEOUT_ADMIN_KEY will do instead, and covers every organization.');
}

export function connectAsStaff(flags: ClientFlags): ApiClient {
  return connect(flags, process.env.TIEOUT_API_KEY || process.env.TIEOUT_ADMIN_KEY);
}

/** Prints an answer for a person, or with --json as it came. A problem is JSON too, and still fails the command. */
export async function report<T>(
  flags: ClientFlags,
  answer: Promise<T>,
  describe: (value: T) => string,
): Promise<T> {
  try {
    const value = await answer;
    if (flags.json) printJson(value);
    else console.log(describe(value));
    return value;
  } catch (error) {
    if (flags.json && error instanceof ApiError) printJson(error.problem);
    throw error;
  }
}
