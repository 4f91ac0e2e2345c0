import { createHash } from 'node:crypto';
import type { MembershipRow } from '@tieout/files';
import type { Scope } from '@tieout/runtime';
import { nameKey } from './company-directory.ts';

const HALF = 12;
const BATCHES_IN_A_PAGE = 20;

type Given = Omit<MembershipRow, 'row'>;

const digest = (values: unknown[]) =>
  createHash('sha256').update(JSON.stringify(values)).digest().subarray(0, 9);
const folded = (name: string | null) => name && nameKey(name);

/**
 * Which membership a row means, then on what terms. It comes from the values, so another encoding or order
 * makes no difference. Fingerprints are stored: changing this would import every old file a second time.
 */
export function fingerprintOf(row: Given): string {
  const which = [
    folded(row.company),
    folded(row.plan),
    folded(row.location),
    folded(row.member_name),
    row.start_date,
  ];
  const terms = [
    ...[row.company_external_id, row.price_minor, row.currency, row.quantity, row.interval, row.end_date],
    ...[folded(row.tax_code), row.account_code, row.billing_day, row.anchor_date],
    ...[row.discount_percent, row.discount_minor, row.discount_end],
  ];
  const identity = digest(row.external_id ? [row.external_id] : which);
  return Buffer.concat([identity, digest([which, terms])]).toString('base64url');
}

const identityOf = (fingerprint: string) => fingerprint.slice(0, HALF);

/** The rows of earlier imports. Each can stand for one row of this file, so twins stay two memberships. */
export class EarlierRows {
  private readonly unclaimed = new Map<string, number>();
  private readonly newRows: number[] = [];
  private readonly newFingerprints: string[] = [];

  static async load({ db }: Scope): Promise<EarlierRows> {
    const earlier = new EarlierRows();
    for (let after: string | undefined = ''; after !== undefined; ) {
      const batches: { id: string; fingerprints: string[] }[] = await db
        .selectFrom('import_batches')
        .select(['id', 'fingerprints'])
        .where('id', '>', after)
        .orderBy('id')
        .limit(BATCHES_IN_A_PAGE)
        .execute();
      for (const fingerprint of batches.flatMap((batch) => batch.fingerprints)) {
        earlier.unclaimed.set(fingerprint, (earlier.unclaimed.get(fingerprint) ?? 0) + 1);
      }
      after = batches.at(-1)?.id;
    }
    return earlier;
  }

  includes(row: Given): boolean {
    return this.unclaimed.size > 0 && this.unclaimed.has(fingerprintOf(row));
  }

  /** False if the row is new. */
  claim(row: number, fingerprint: string): boolean {
    const left = this.unclaimed.get(fingerprint);
    if (left) this.unclaimed.set(fingerprint, left - 1);
    else if (this.unclaimed.size > 0) {
      this.newRows.push(row);
      this.newFingerprints.push(fingerprint);
    }
    return Boolean(left);
  }

  /** The new rows that take the place of an earlier one. Imported, they would be billed beside it. */
  editedRows(): number[] {
    if (this.newRows.length === 0) return [];
    const missing = new Set<string>();
    for (const [fingerprint, left] of this.unclaimed) if (left > 0) missing.add(identityOf(fingerprint));
    return this.newRows.filter((_, index) => missing.has(identityOf(this.newFingerprints[index] ?? '')));
  }
}
