import { type FleetInfo, type FleetOptions, launchFleet } from '@tieout/local';
import { DIST } from './paths.ts';
import { runMigrations } from './run-migrations.ts';

export type RunOptions = Omit<FleetOptions, 'dist' | 'migrate'> & { now?: Date };

/** Resolves on a signal, or when a parent that holds an IPC channel to us goes. */
function askedToStop(): Promise<'interrupted'> {
  return new Promise((resolve) => {
    for (const event of ['SIGINT', 'SIGTERM', 'SIGHUP', 'disconnect'])
      process.on(event, () => resolve('interrupted'));
    process.channel?.unref();
    // npx passes a signal only to the shell between it and us, which dies without passing it on.
    if (!/^['"]?tieout\b/.test(process.env.npm_lifecycle_script ?? '')) return;
    const shell = process.ppid;
    setInterval(() => process.ppid === shell || resolve('interrupted'), 200).unref();
  });
}

export const untilStopped = (): Promise<never> => new Promise(() => undefined);

/** Runs the fleet until `work` ends or we are asked to stop, and leaves no process behind either way. */
export async function runFleet(
  options: RunOptions,
  work: (info: FleetInfo) => Promise<void>,
): Promise<'finished' | 'interrupted'> {
  const { mode, now } = options;
  const interrupted = askedToStop();
  const fleet = launchFleet({ ...options, dist: DIST, migrate: (url) => runMigrations(url, { mode, now }) });
  try {
    return await Promise.race([interrupted, fleet.ready.then(work).then(() => 'finished' as const)]);
  } finally {
    await fleet.stop();
  }
}
