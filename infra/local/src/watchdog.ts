import { spawn } from 'node:child_process';
import { once } from 'node:events';

/**
 * Remembers the last line it was sent. Its input closes when the supervisor ends, however that happens;
 * it then asks each process on that line to stop, and kills those still there after 20 seconds.
 */
const SCRIPT = `
while read -r line; do targets=$line; done
for target in $targets; do kill -s "\${target%:*}" "\${target#*:}"; done
ticks=0
while [ -n "$targets" ]; do
  left=
  for target in $targets; do kill -0 "\${target#*:}" && left="$left $target"; done
  targets=$left
  ticks=$((ticks + 1))
  if [ $ticks -gt 100 ]; then
    for target in $targets; do kill -s KILL "\${target#*:}"; done
    exit
  fi
  [ -z "$targets" ] || sleep 0.2
done`;

export interface Watchdog {
  watch(targets: { pid: number; signal: NodeJS.Signals }[]): void;
  dismiss(): Promise<void>;
}

export function startWatchdog(): Watchdog {
  const shell = spawn('/bin/sh', ['-c', SCRIPT, 'tieout-watchdog'], {
    cwd: '/',
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const ended = once(shell, 'exit').catch(() => undefined);
  // The fleet can carry on without its watchdog.
  shell.stdin.on('error', () => undefined);
  return {
    watch(targets) {
      shell.stdin.write(`${targets.map(({ pid, signal }) => `${signal.slice(3)}:${pid}`).join(' ')}\n`);
    },
    async dismiss() {
      shell.stdin.end('\n');
      await ended;
    },
  };
}
