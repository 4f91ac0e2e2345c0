import { closeSync, fstatSync, openSync, renameSync, writeSync } from 'node:fs';

const ROTATE_AT_BYTES = 50 * 1024 * 1024;

/** Appends lines to a file, keeping one earlier file (`.1`) so that logs cannot fill the disk. */
export class LogFile {
  private descriptor: number | undefined;
  private size = 0;

  constructor(readonly path: string) {}

  append(line: string): void {
    try {
      if (this.descriptor === undefined) {
        this.descriptor = openSync(this.path, 'a', 0o600);
        this.size = fstatSync(this.descriptor).size;
      }
      this.size += writeSync(this.descriptor, `${line}\n`);
      if (this.size < ROTATE_AT_BYTES) return;
      this.close();
      renameSync(this.path, `${this.path}.1`);
    } catch {
      // A full disk must not take the supervisor, and with it the fleet, down.
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

/** A service's log line as a short sentence, if a person should see it. Text that is not JSON is a crash report. */
export function noteworthy(line: string): string | undefined {
  if (!line.startsWith('{')) return line.trim() ? line : undefined;
  try {
    const { level, msg, err } = JSON.parse(line);
    if (!(level >= 40 || ['warn', 'error', 'fatal'].includes(level))) return undefined;
    return [...new Set([msg, err?.message])].filter(Boolean).join(': ') || line;
  } catch {
    return line;
  }
}
