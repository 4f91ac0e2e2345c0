import { join } from 'node:path';
import type { DataDir } from './data-dir.ts';
import { type ProcessSpec, Supervised } from './supervised.ts';
import { startWatchdog } from './watchdog.ts';

export const STAGE = { service: 0, simulator: 1, server: 2 } as const;

/** Keeps a set of processes running, and leaves none behind. Owns the data folder until it stops. */
export class Supervisor {
  private readonly members: Supervised[] = [];
  private readonly watchdog = startWatchdog();
  private stopping: Promise<void> | undefined;

  constructor(
    readonly dir: DataDir,
    private readonly warn: (message: string) => void = console.error,
  ) {}

  async start(spec: ProcessSpec): Promise<void> {
    if (this.stopping) throw new Error(`Stopped before ${spec.name} started.`);
    const member = new Supervised(spec, join(this.dir.path, 'logs', `${spec.name}.log`), {
      changed: () => this.publish(),
      warn: this.warn,
    });
    this.members.push(member);
    await member.start();
  }

  pids(): Record<string, number> {
    return Object.fromEntries(this.members.flatMap(({ spec, pid }) => (pid ? [[spec.name, pid]] : [])));
  }

  stop(): Promise<void> {
    this.stopping ??= this.stopInOrder();
    return this.stopping;
  }

  private async stopInOrder(): Promise<void> {
    for (const stage of Object.values(STAGE)) {
      await Promise.all(
        this.members.filter(({ spec }) => spec.stage === stage).map((member) => member.stop()),
      );
    }
    await this.watchdog.dismiss();
    this.dir.release();
  }

  private publish(): void {
    this.watchdog.watch(
      this.members.flatMap(({ spec, pid }) => (pid ? [{ pid, signal: spec.stopSignal ?? 'SIGTERM' }] : [])),
    );
    if (this.stopping) return;
    try {
      this.dir.write('pids.json', `${JSON.stringify(this.pids())}\n`);
    } catch (error) {
      this.warn(`Cannot write pids.json: ${(error as Error).message}`);
    }
  }
}
