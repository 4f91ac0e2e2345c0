import type { Row } from './model.ts';

export type Value = string | number | boolean | undefined;
export type Fields<T> = Record<string, (row: T) => Value>;

/** Xero compares text without regard to case or accents. */
export function fold(text: string): string {
  return (/^[ -~]*$/.test(text) ? text : text.normalize('NFD').replace(/\p{M}/gu, '')).toLowerCase();
}

export function inDefaultOrder(a: Row, b: Row): number {
  return a.updatedAt - b.updatedAt || (a.id < b.id ? -1 : 1);
}

/** The records of one kind. `fields` are what filters can name, under Xero's names. */
export class Table<T extends Row> {
  private readonly byId = new Map<string, T>();
  /** Entries are only ever added; a look-up skips those that an edit has made stale. */
  private readonly indexes: Map<string, Map<string, T[]>>;
  private readonly rows: T[] = [];
  private isSorted = true;

  constructor(
    readonly name: string,
    readonly fields: Fields<T>,
    indexed: string[],
    rows: T[] = [],
  ) {
    this.indexes = new Map(indexed.map((field) => [field, new Map()]));
    for (const row of rows) this.put(row);
  }

  get(id: string | undefined): T | undefined {
    return id === undefined ? undefined : this.byId.get(id.toLowerCase());
  }

  /** Call after any change to a row. */
  put(row: T): void {
    const isNew = !this.byId.has(row.id);
    if (isNew) {
      this.byId.set(row.id, row);
      this.rows.push(row);
    }
    this.isSorted = false;
    for (const [field, index] of this.indexes) {
      const key = this.key(field, row);
      if (!key) continue;
      const entries = index.get(key);
      if (!entries) index.set(key, [row]);
      else if (isNew || !entries.includes(row)) entries.push(row);
    }
  }

  isIndexed(field: string): boolean {
    return field === `${this.name}ID` || this.indexes.has(field);
  }

  /** `field` must be indexed. */
  find(field: string, value: string | undefined): T[] {
    if (!value) return [];
    if (field === `${this.name}ID`) return [this.get(value)].filter((row) => row !== undefined);
    const key = fold(value);
    return (this.indexes.get(field)?.get(key) ?? []).filter((row) => this.key(field, row) === key);
  }

  all(): T[] {
    if (!this.isSorted) this.rows.sort(inDefaultOrder);
    this.isSorted = true;
    return this.rows;
  }

  private key(field: string, row: T): string {
    return fold(String(this.fields[field]?.(row) ?? ''));
  }
}
