export interface SimulatorOptions {
  host: string;
  /** 0 picks a free port. */
  port: number;
  /** Simulated time minus real time, at start. */
  clockOffsetMs?: number;
  /** What `snapshot()` returned in an earlier life. */
  snapshot?: unknown;
}

/**
 * Every simulator also answers `POST /_sandbox/clock` with `{now}`, by moving its clock and running what
 * came due, and `GET /_sandbox/idle` with `{idle}`: false while a webhook is in flight or soon due.
 */
export interface Simulator {
  url: string;
  /** All state, as data that `v8.serialize` accepts. */
  snapshot(): unknown;
  /** Grows whenever the state may have changed. Without it, the state is always taken to have. */
  revision?(): number;
  close(): Promise<void>;
}
