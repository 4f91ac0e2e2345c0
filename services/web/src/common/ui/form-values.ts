import { fieldError } from '../api.ts';
import type { Format } from '../format.ts';

/** What was typed into a form. An empty field is undefined, and a bad one throws an error that names it. */
export class FormValues {
  constructor(
    private readonly data: FormData,
    private readonly format: Format,
  ) {}

  text(name: string): string | undefined {
    const value = this.data.get(name);
    return (typeof value === 'string' && value.trim()) || undefined;
  }

  /** The values of several checkboxes that share a name. */
  all(name: string): string[] {
    return this.data.getAll(name).map(String);
  }

  checked(name: string): boolean {
    return this.data.has(name);
  }

  file(name: string): File {
    const file = this.data.get(name);
    if (!(file instanceof File) || !file.name) throw fieldError(name, 'choose a file');
    return file;
  }

  /** Exact decimal text, for a quantity or a percentage. */
  decimal(name: string): string | undefined {
    const typed = this.text(name);
    const decimal = typed && this.format.decimalFrom(typed);
    if (decimal && !/^-?\d+(\.\d+)?$/.test(decimal)) throw fieldError(name, 'must be a number');
    return decimal;
  }

  number(name: string): number | undefined {
    const decimal = this.decimal(name);
    return decimal === undefined ? undefined : Number(decimal);
  }

  /** In minor units. */
  money(name: string, currency: string): number | undefined {
    const typed = this.text(name);
    if (typed === undefined) return undefined;
    const minor = this.format.parseMoney(typed, currency);
    if (minor !== undefined) return minor;
    throw fieldError(name, `must be an amount such as ${this.format.typedMoney(125_000, currency)}`);
  }
}
