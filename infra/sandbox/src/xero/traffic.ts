import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';

export interface Exchange {
  byApp: boolean;
  method: string;
  /** Below `/api.xro/2.0`, with its query. */
  url: string;
  request?: unknown;
  status: number;
  reply?: unknown;
}

/** Appends each exchange as a line of JSON, in a file of this process's own. Does nothing without a directory. */
export function trafficLog(directory: string | undefined): (exchange: Exchange) => void {
  if (!directory) return () => {};
  mkdirSync(directory, { recursive: true });
  const file = join(directory, `xero-${process.pid}.jsonl`);
  return (exchange) => appendFileSync(file, `${JSON.stringify(exchange)}\n`);
}
