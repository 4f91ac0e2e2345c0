import { spawn } from 'node:child_process';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export const ROOT = resolve(fileURLToPath(import.meta.url), '../../..');

/** A developer's own settings must not leak into a test, least of all the address of a real server. */
const OWN_SETTINGS =
  /^(TIEOUT_(?!TOOLS)|STRIPE_|XERO_(?!TRAFFIC)|OTEL_|SMTP_|MAIL_|(DATABASE|REDIS|PUBLIC)_URL$|(HEALTH_)?PORT$)/;

/** Starts the built `tieout` command. It holds an IPC channel, so a fleet ends if the test run is killed. */
export function spawnCli(args: string[], env: NodeJS.ProcessEnv = {}, root = ROOT) {
  const inherited = Object.entries(process.env).filter(([name]) => !OWN_SETTINGS.test(name));
  const child = spawn(process.execPath, [join(root, 'bin/tieout.js'), ...args], {
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const ended = new Promise<{ status: number | null; stdout: string; stderr: string }>((done) =>
    child.once('close', (status) => done({ status, ...output })),
  );
  const line = new Promise<string>((done) => createInterface({ input: child.stdout }).once('line', done));
  const endedEarly = async (): Promise<never> => {
    const { status, stderr } = await ended;
    throw new Error(`tieout ${args.join(' ')} exited with ${status}:\n${stderr}`);
  };
  return { child, output, ended, firstLine: () => Promise.race([line, endedEarly()]) };
}

/** Runs `tieout` to its end: `{ status, stdout, stderr }`. */
export const runCli = (args: string[], env?: NodeJS.ProcessEnv) => spawnCli(args, env).ended;
