import { invalid, LIMITS } from '@tieout/contracts';
import { z } from 'zod';

const isText = (text: string) => !text.includes('\0') && text.isWellFormed();
const printable = (key: string | number) =>
  typeof key === 'number' ? key : key.slice(0, 100).replaceAll('\0', '').toWellFormed();

/** Refuses what PostgreSQL cannot store, and more than any route needs, before validation spends time on it. */
export function assertStorable(input: object): void {
  const path: (string | number)[] = [];
  const refusal = (cause: string) => invalid(z.core.toDotPath(path.map(printable)) || 'body', cause);
  let values = 0;

  function check(value: unknown): void {
    if (typeof value === 'string' && !isText(value))
      throw refusal('holds a character that is not valid text');
    if (typeof value !== 'object' || value === null) return;
    if (path.length > LIMITS.nesting) throw refusal(`is nested more than ${LIMITS.nesting} levels deep`);
    const size = Array.isArray(value) ? value.length : Object.keys(value).length;
    if (size > LIMITS.entries) throw refusal(`must hold at most ${LIMITS.entries} entries`);
    values += size;
    if (values > LIMITS.valuesPerBody)
      throw invalid('body', `must hold at most ${LIMITS.valuesPerBody} values`);
    for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      path.push(key);
      check(key);
      check(item);
      path.pop();
    }
  }
  check(input);
}
