import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Api, Json } from '../support/api.ts';

/** Opens the simulated connections in every snapshot, and nothing else. */
export const SNAPSHOT_ENV = { TIEOUT_SECRET_KEY: 'the key of the sandbox snapshots in the tests' };

/** The digest of each file that a migration is made of. */
export function migrationDigests(root: string): Record<string, string> {
  const folder = join(root, 'shared/schema/src/migrations');
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  const digest = (file: string) =>
    createHash('sha256').update(readFileSync(file, 'utf8').replaceAll('\r\n', '\n')).digest('hex');
  return Object.fromEntries(files.sort().map((file) => [relative(folder, file), digest(file)]));
}

/** The demo's figures that need no simulator, under the demo's names. */
export async function readFigures(api: Api) {
  const total = (items: Json[], field: string) => items.reduce((sum, item) => sum + item[field], 0);
  const invoices = (await api.list('/v1/invoices')).filter(
    ({ status }) => !['draft', 'void'].includes(status),
  );
  const payments = (await api.list('/v1/payments')).filter((payment) => payment.stripe_payment_intent_id);
  const { data: balances } = await api.get('/v1/ledger/balances');
  const balance = (name: string) =>
    total(
      balances.filter(({ account }) => account === name),
      'balance_minor',
    );
  return {
    invoices: invoices.length,
    invoiced_minor: total(invoices, 'total_minor'),
    collected_minor: total(payments, 'amount_minor'),
    refunded_minor: total(payments, 'refunded_minor'),
    clearing_minor: balance('STRIPE_CLEARING'),
    receivable_minor: balance('ACCOUNTS_RECEIVABLE'),
    bank_minor: balance('BANK'),
    memberships: (await api.list('/v1/memberships')).length,
  };
}
