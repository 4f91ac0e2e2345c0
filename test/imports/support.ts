import { type Json, withQuery } from '../support/api.ts';
import type { Organization } from '../support/fleet.ts';

export const NOW = '2031-03-10T12:00:00Z';
export const HEADER = 'company,email,location,plan,price,start_date';

export function upload(org: Organization, kind: string, lines: string[] | Buffer, query = {}): Promise<Json> {
  const file = Array.isArray(lines) ? Buffer.from(lines.join('\n')) : lines;
  return org.post(withQuery(`/v1/imports/${kind}`, query), file);
}

/** Each problem of a refused file as `[row, column, cause]`. */
export async function problemsOf(importing: Promise<unknown>): Promise<Json[]> {
  const error = await importing.catch((thrown) => thrown);
  expect(error).toMatchObject({ status: 422, code: 'invalid_file' });
  return error.problem.errors.map(({ row, column, cause }) => [row, column, cause]);
}

/** How many companies, plans, locations and memberships there are. */
export function census(org: Organization): Promise<number[]> {
  const lists = ['companies', 'plans', 'locations', 'memberships'];
  return Promise.all(lists.map(async (name) => (await org.list(`/v1/${name}`)).length));
}

export async function balancesOf(org: Organization): Promise<Record<string, number>> {
  const { data } = await org.get('/v1/ledger/balances');
  return Object.fromEntries(
    data.filter((row) => row.balance_minor).map((row) => [row.account, row.balance_minor]),
  );
}
