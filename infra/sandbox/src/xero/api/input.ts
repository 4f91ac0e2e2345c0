import { z } from 'zod';
import { DECIMAL, PLACES, RATE_OF_ONE, scaled } from '../books/decimal.ts';
import type { Account } from '../books/model.ts';
import type { Call } from './call.ts';
import { badRequest, refuse } from './errors.ts';

export const DAY_MS = 86_400_000;
export const GUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
export const ZERO_GUID = '00000000-0000-0000-0000-000000000000';

/** NaN if it is no instant. Text without a zone is UTC. */
export function parseInstant(text: string): number {
  const [, epochMs] = /^\/Date\((-?\d+)(?:[+-]\d{4})?\)\/$/.exec(text) ?? [];
  if (epochMs) return Number(epochMs);
  const [, day, time = 'T00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)([T ][\d:.]+)?(Z|[+-][\d:]+)?$/.exec(text) ?? [];
  if (!day) return text.endsWith('GMT') ? Date.parse(text) : Number.NaN;
  return z.iso.date().safeParse(day).success ? Date.parse(`${day}T${time.slice(1)}${zone}`) : Number.NaN;
}

export const text = z.string().optional();
export const bool = z.boolean().optional();
export const guid = z
  .string()
  .regex(GUID, 'not a GUID')
  .transform((id) => (id === ZERO_GUID ? undefined : id.toLowerCase()))
  .optional();
/** A zoned time is taken to UTC first, so midnight in Auckland lands on the day before. */
export const date = z
  .string()
  .transform((value) => Math.floor(parseInstant(value) / DAY_MS) * DAY_MS)
  .pipe(z.number('not a date'))
  .optional();
const digits = z
  .union([z.number(), z.string()])
  .transform(String)
  .pipe(z.string().regex(DECIMAL, 'not a decimal'));
export const decimalDigits = digits.optional();
export const decimal = (places: number) => digits.transform((value) => scaled(value, places)).optional();
export const amount = decimal(PLACES.amount);
export const accountReference = z.object({ AccountID: guid, Code: text }).optional();

export function parse<S extends z.ZodType>(schema: S, input: unknown): z.output<S> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw badRequest(
    'PostDataInvalidException',
    `JSON for post data was invalid: ${z.prettifyError(result.error)}`,
  );
}

export function checkLength(name: string, value: string | undefined, limit: number): void {
  if (value && value.length > limit) refuse(`The ${name} must not be more than ${limit} characters long.`);
}

export function checkUnlocked({ tenant, switches }: Call, day: number): void {
  const { periodLock, endOfYearLock } = tenant.organisation;
  const locks = [
    ['end of year', endOfYearLock],
    ['period', switches.adviser_passes_period_lock ? undefined : periodLock],
  ] as const;
  for (const [name, lock] of locks) {
    if (lock === undefined || day > lock) continue;
    const lockDate = new Date(lock).toISOString().slice(0, 10);
    refuse(`The document date cannot be before the ${name} lock date, currently set at ${lockDate}.`);
  }
}

export function today({ tenant, now }: Call): number {
  return Date.parse(new Date(now).toLocaleDateString('sv', { timeZone: tenant.organisation.timezone }));
}

export function findAccount(
  { tenant }: Call,
  reference: z.infer<typeof accountReference>,
): Account | undefined {
  const { AccountID, Code } = reference ?? {};
  const account = AccountID ? tenant.accounts.get(AccountID) : tenant.accounts.find('Code', Code)[0];
  return account?.status === 'ACTIVE' ? account : undefined;
}

export function exchangeRate(call: Call, currency: string, given?: bigint): bigint {
  const { organisation } = call.tenant;
  const usual =
    organisation.rates.get(currency) ?? refuse(`Organisation is not subscribed to currency ${currency}`);
  if (currency === organisation.currency) return RATE_OF_ONE;
  if (given === undefined) return usual;
  if (given <= 0n) refuse('The currency rate must be greater than zero.');
  if (given > usual * 2n || given * 2n < usual)
    call.warnings.push("The currency rate is far from the day's rate.");
  return given;
}
