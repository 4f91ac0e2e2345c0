import { WORKERS, type WorkerName } from '@tieout/local/services';
import { isIsoDate } from '@tieout/money';
import { InvalidArgumentError } from 'commander';

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export const portNumber = wholeNumber(0, 65_535);

export function calendarDate(text: string): string {
  if (isIsoDate(text)) return text;
  throw new InvalidArgumentError('Give a date such as 2027-01-31.');
}

/** RFC 3339, or a date for its midnight in UTC. */
export function instant(text: string): Date {
  const parsed = new Date(text);
  const shaped = /^.{10}(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/i.test(text);
  if (shaped && isIsoDate(text.slice(0, 10)) && !Number.isNaN(parsed.getTime())) return parsed;
  throw new InvalidArgumentError('Give an instant with its offset, such as 2027-01-31T09:00:00Z.');
}

export function workerNames(text: string): WorkerName[] {
  const names = text.split(',').map((name) => name.trim());
  const unknown = names.find((name) => !['', 'ingress', ...WORKERS].includes(name));
  if (unknown) throw new InvalidArgumentError(`"${unknown}" is not one of ${WORKERS.join(', ')}.`);
  return WORKERS.filter((worker) => names.includes(worker));
}
