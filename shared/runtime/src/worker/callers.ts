export const QUIET_AFTER_MS = 5000;

let lastServedAt = Number.NEGATIVE_INFINITY;

export function noteCaller(): void {
  lastServedAt = performance.now();
}

/** Whether this process has lately done a quick command. More tend to follow, and would wait behind bulk work. */
export function hasCallers(): boolean {
  return performance.now() - lastServedAt < QUIET_AFTER_MS;
}
