import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { withStand } from '../support/stand.ts';

interface PeerRun {
  peer: string;
  invoices: number;
  invoices_per_second: number;
}

/** Runs another billing system on the same PostgreSQL. Its command takes the server's URL, and prints JSON last. */
export async function peerRate(command: string | undefined): Promise<PeerRun | undefined> {
  if (!command) return undefined;
  return withStand({}, async ({ info }) => {
    const { stdout } = await promisify(execFile)(command, [info.database_url]);
    return JSON.parse(stdout.trim().split('\n').at(-1) ?? '');
  });
}
