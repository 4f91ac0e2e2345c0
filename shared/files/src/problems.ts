import { FILE_LIMITS } from './limits.ts';

/** `row` counts as a spreadsheet does, from 1. Both places are null when the whole file is at fault. */
export interface Problem {
  row: number | null;
  column: string | null;
  cause: string;
}

export function describeProblem({ row, column, cause }: Problem): string {
  const place = [row === null ? '' : `row ${row}`, column === null ? '' : `column ${column}`].filter(Boolean);
  return place.length > 0 ? `${place.join(', ')}: ${cause}` : cause;
}

/** The only error that a reader throws. `problems` is capped, and `count` is how many there are in all. */
export class FileRefused extends Error {
  override readonly name = 'FileRefused';
  readonly problems: readonly Problem[];
  readonly count: number;

  constructor(problems: readonly Problem[], count = problems.length) {
    const more = count > 1 ? ` (and ${count - 1} more)` : '';
    super(problems.slice(0, 1).map(describeProblem).join('') + more);
    this.problems = problems;
    this.count = count;
  }
}

export function refuse(cause: string, row: number | null = null, column: string | null = null): never {
  throw new FileRefused([{ row, column, cause }]);
}

export class ProblemList {
  private readonly listed: Problem[] = [];
  count = 0;

  add(row: number | null, column: string | null, cause: string): void {
    this.count += 1;
    if (this.listed.length < FILE_LIMITS.problemsListed) this.listed.push({ row, column, cause });
  }

  throwIfAny(): void {
    if (this.count > 0) throw new FileRefused(this.listed, this.count);
  }
}

/** Why one value cannot be read. It is returned, since a million thrown errors would be slow. */
export class Unreadable {
  readonly cause: string;

  constructor(cause: string) {
    this.cause = cause;
  }
}

/** A user's value, short and printable, for a message. */
export function quoted(value: string): string {
  const short = value.length > 60 ? `${value.slice(0, 60)}…` : value;
  return `"${short.replace(/[\p{Cc}\p{Cs}]/gu, ' ')}"`;
}
