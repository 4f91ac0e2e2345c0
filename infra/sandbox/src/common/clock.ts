/** A clock that can be moved forward and ticks on from there. */
export class SimulatorClock {
  constructor(public offsetMs = 0) {}

  /** Milliseconds since the epoch. */
  now(): number {
    return Date.now() + this.offsetMs;
  }

  /** An earlier time changes nothing. */
  advanceTo(epochMs: number): void {
    this.offsetMs = Math.max(this.offsetMs, epochMs - Date.now());
  }
}

/** Starts at the later of the requested time and the time an earlier life had reached. */
export function resumeClock(requestedOffsetMs?: number, savedOffsetMs?: number): SimulatorClock {
  const known = [requestedOffsetMs, savedOffsetMs].filter((offset) => offset !== undefined);
  return new SimulatorClock(known.length > 0 ? Math.max(...known) : 0);
}
