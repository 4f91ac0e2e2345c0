import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { LogFile, noteworthy } from './log-file.ts';

export interface ProcessSpec {
  name: string;
  command: string;
  args: string[];
  env: NodeJS.ProcessEnv;
  cwd?: string;
  user?: { uid: number; gid: number };
  /** A server is ready when it prints this. Our own services send `{ ready: true }` instead. */
  readyLine?: RegExp;
  /** An open descriptor that the server receives as number 3. */
  descriptor?: number;
  stopSignal?: NodeJS.Signals;
  /** Lower stages stop first, so that nothing loses a server it still needs. */
  stage: number;
}

export interface Observer {
  changed(): void;
  warn(message: string): void;
}

const START_LIMIT_MS = 180_000;
const STOP_LIMIT_MS = 30_000;
const STEADY_AFTER_MS = 5_000;
const LONGEST_PAUSE_MS = 5_000;

/** One process, started again whenever it dies. */
export class Supervised {
  private child: ChildProcess | undefined;
  private restart: NodeJS.Timeout | undefined;
  private state: 'starting' | 'running' | 'stopped' = 'starting';
  private failedStarts = 0;
  private recent: string[] = [];
  private readonly log: LogFile;

  constructor(
    readonly spec: ProcessSpec,
    logPath: string,
    private readonly observer: Observer,
  ) {
    this.log = new LogFile(logPath);
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  /** Resolves when it is first ready. One that cannot get that far is misconfigured, and is not tried again. */
  start(): Promise<void> {
    return new Promise((resolve, reject) => {
      const fail = (cause: string) => {
        clearTimeout(limit);
        reject(new Error([`${this.spec.name} did not start (${cause}).`, ...this.recent].join('\n  ')));
      };
      const limit = setTimeout(fail, START_LIMIT_MS, 'it never became ready');
      const child = this.launch(() => {
        clearTimeout(limit);
        resolve();
      });
      child.once('error', (error) => fail(error.message));
      child.once('close', (code, signal) => fail(signal ?? `exit code ${code}`));
    });
  }

  async stop(): Promise<void> {
    this.state = 'stopped';
    clearTimeout(this.restart);
    const { child } = this;
    if (child?.pid) {
      const limit = setTimeout(() => child.kill('SIGKILL'), STOP_LIMIT_MS);
      const exited = new Promise((resolve) => child.once('exit', resolve));
      child.kill(this.spec.stopSignal);
      await exited;
      clearTimeout(limit);
    }
  }

  private launch(onReady?: () => void): ChildProcess {
    const { command, args, env, cwd, user, readyLine, descriptor } = this.spec;
    // Its own process group: Ctrl-C reaches only the supervisor, which then stops things in order.
    const child = spawn(command, args, {
      env,
      cwd,
      ...user,
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe', readyLine ? (descriptor ?? 'ignore') : 'ipc'],
    });
    const launchedAt = performance.now();
    let wasReady = false;
    const ready = () => {
      wasReady = true;
      if (this.state === 'starting') this.state = 'running';
      // Warnings from start-up were held back in case they explained a failure.
      if (!readyLine)
        for (const line of this.recent.splice(0)) this.observer.warn(`${this.spec.name}: ${line}`);
      onReady?.();
    };
    for (const input of [child.stdout, child.stderr]) {
      if (input) createInterface({ input }).on('line', (line) => this.hear(line, ready));
    }
    child.on('message', (message) => (message as { ready?: boolean } | null)?.ready && ready());
    child.on('error', (error) => child.pid || this.died(error.message, false));
    child.once('exit', (code, signal) => {
      const steady = performance.now() - launchedAt > STEADY_AFTER_MS;
      this.died(signal ?? `exit code ${code}`, wasReady && (steady || signal !== null));
    });
    child.once('close', () => this.log.close());
    this.child = child;
    this.observer.changed();
    return child;
  }

  private hear(line: string, ready: () => void): void {
    const { name, readyLine } = this.spec;
    this.log.append(line);
    if (readyLine?.test(line)) ready();
    const message = readyLine ? line : noteworthy(line);
    if (!message) return;
    if (this.state === 'starting') this.recent = [...this.recent.slice(-19), message];
    else if (!readyLine) this.observer.warn(`${name}: ${message}`);
  }

  private died(cause: string, wasHealthy: boolean): void {
    this.child = undefined;
    this.observer.changed();
    if (this.state !== 'running') return;
    this.failedStarts = wasHealthy ? 0 : this.failedStarts + 1;
    this.observer.warn(`${this.spec.name} stopped (${cause}); starting it again. See ${this.log.path}`);
    this.restart = setTimeout(() => this.launch(), Math.min(100 * 2 ** this.failedStarts, LONGEST_PAUSE_MS));
  }
}
