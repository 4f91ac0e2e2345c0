import type { Json } from '../support/api.ts';
import type { Dice } from './dice.ts';
import type { Known } from './known.ts';
import * as odd from './odd-values.ts';

const USUAL: Record<string, unknown[]> = {
  currency: ['USD'],
  timezone: ['Europe/London'],
  locale: ['en-GB'],
  country: ['GB'],
  brand_color: ['#123456'],
  email: ['ana@fuzz.example', 'bo@fuzz.example', 'cy@fuzz.example'],
  encoding: ['utf-8'],
  columns: ['{}'],
  secret_key: ['sk_test_unknown'],
  webhook_secret: ['whsec_unknown'],
  price_id: ['price_sandbox_starter'],
  xero_contact_id: ['7c9e6679-7425-40de-944b-e07fc1f90ae7'],
  stripe_customer_id: ['cus_unknown'],
  quantity: [1, 2],
  tax_code: ['NONE'],
  default_tax_code: ['NONE'],
  account: ['PROCESSING_FEES'],
  stable_name: ['SALES'],
  processor: ['STRIPE', 'SQUARE'],
  discount_minor: [0, 10],
  discount_amount: [0, 10],
  fee: [0, 3],
};
const usualDates = (name: string) =>
  /end|^to|until|due/.test(name)
    ? ['2027-04-16', '2027-04-30', '2027-05-31']
    : ['2027-03-31', '2027-04-01', '2027-04-15', '2027-04-15'];
const LONGEST_LIST = 1001;
const LIST_BYTES = 300_000;

/** Makes values from the OpenAPI file's schemas: most are what a user would send, and `oddShare` are not. */
export class Values {
  oddShare = 0;

  constructor(
    private readonly openApi: Json,
    private readonly dice: Dice,
    private readonly known: Known,
    /** The test's own server. Every URL that is sent points at it. */
    private readonly receiverUrl: string,
  ) {}

  /** `name` is the field's, or for a path's id the path that lists its kind. */
  of(given: Json, name: string): Json {
    const { dice } = this;
    const schema = given.$ref ? this.openApi.components.schemas[given.$ref.split('/').at(-1)] : given;
    const choices = (schema.anyOf ?? schema.oneOf)?.filter(({ type }) => type !== 'null');
    if (name !== 'email' && schema.pattern?.includes('@')) return this.of(schema, 'email');
    const isOdd = dice.chance(this.oddShare);
    if (isOdd && dice.chance(0.15)) return dice.pick(odd.WRONG_TYPES);
    if (schema.format === 'uri' || /url$/.test(name))
      return `${this.receiverUrl}/${isOdd ? this.oddText(schema) : 'back'}`;
    if (isOdd && choices && dice.chance(0.3)) return null;
    if (choices) return this.of(dice.pick(choices), name);
    if (schema.enum || 'const' in schema) return schema.const ?? dice.pick(schema.enum);
    if (schema.type === 'boolean') return dice.chance(0.5);
    if (schema.type === 'array') return this.list(schema, name, isOdd);
    if (schema.properties) return this.object(schema.properties, schema.required);
    return isOdd ? this.odd(schema, name) : this.usual(schema, name);
  }

  object(properties: Json, required: string[] = []): Json {
    const share = this.dice.pick([0.15, 0.35, 0.6]);
    const names = Object.keys(properties).filter(
      (name) => required.includes(name) || this.dice.chance(share),
    );
    return Object.fromEntries(names.map((name) => [name, this.of(properties[name], name)]));
  }

  private list({ items, minItems = 1, maxItems = LONGEST_LIST }: Json, name: string, isOdd: boolean): Json[] {
    if (!isOdd) return Array.from({ length: minItems + this.dice.below(2) }, () => this.of(items, name));
    const length = this.dice.pick([0, 2, 2, Math.min(maxItems, LONGEST_LIST)]);
    const item = this.of(items, name);
    // Long lists of long lists would take the test itself minutes to write out.
    return Array(Math.min(length, Math.ceil(LIST_BYTES / JSON.stringify(item).length))).fill(item);
  }

  private usual(schema: Json, name: string): Json {
    const { dice } = this;
    const isNew = name === 'external_id' && dice.chance(0.7);
    const known = name in USUAL ? USUAL[name] : isNew ? [] : this.known.of(name);
    if (known.length > 0) return dice.pick(dice.chance(0.5) ? known.slice(0, 3) : known);
    if (schema.format === 'date') return dice.pick(usualDates(name));
    if (schema.format === 'date-time') return `${dice.pick(usualDates(name))}T09:00:00Z`;
    if (['integer', 'number'].includes(schema.type)) {
      const wanted = dice.pick(/minor|amount|price/.test(name) ? [100, 100, 500, 10_000] : [1, 2, 10]);
      return Math.min(Math.max(wanted, schema.minimum ?? 0), schema.maximum ?? wanted);
    }
    return /percent/.test(name) ? '2.5' : `S${dice.below(10_000)}`;
  }

  private odd(schema: Json, name: string): Json {
    const { dice } = this;
    if (name in odd.ODD_BY_NAME && dice.chance(0.7)) return dice.pick(odd.ODD_BY_NAME[name]);
    if (schema.format === 'date') return dice.pick(odd.ODD_DATES);
    // The clock is shared by every organization of the run, and never goes back.
    if (name === 'now') return `2026-12-31${dice.pick(odd.ODD_TIMES)}`;
    if (schema.format === 'date-time') return dice.pick(odd.ODD_DATES) + dice.pick(odd.ODD_TIMES);
    if (['integer', 'number'].includes(schema.type)) {
      const edges = [schema.minimum, schema.maximum].filter((edge) => edge !== undefined);
      return dice.pick(edges.length > 0 && dice.chance(0.5) ? edges : odd.ODD_NUMBERS);
    }
    return /quantity|percent/.test(name) ? String(dice.pick(odd.ODD_NUMBERS)) : this.oddText(schema);
  }

  private oddText({ maxLength = 3000 }: Json): string {
    if (this.dice.chance(0.65)) return this.dice.pick(odd.ODD_TEXT);
    const filler = this.dice.pick(odd.FILLERS);
    return filler.repeat(Math.floor(Math.min(maxLength, 4000) / filler.length));
  }
}
