export interface Schema {
  $ref?: string;
  type?: string | string[];
  enum?: unknown[];
  const?: unknown;
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
  [keyword: string]: unknown;
}

type Components = Record<string, Schema>;
/** A schema of one type, with no reference or union at its top. */
type Shape = Schema & { type: string };

const ANY = 'any';
const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'];

function shapesOf(schema: Schema, components: Components): Shape[] {
  if (schema.$ref) return shapesOf(components[schema.$ref.split('/').at(-1) ?? ''] ?? {}, components);
  const union = schema.anyOf ?? schema.oneOf;
  if (union) return union.flatMap((each) => shapesOf(each, components));
  const values = 'const' in schema ? [schema.const] : schema.enum;
  return [schema.type ?? ANY].flat().map((type) => ({ ...schema, type, enum: values }));
}

const holds = (wide: string, narrow: string) =>
  wide === narrow || wide === ANY || (wide === 'number' && narrow === 'integer');

const rulesOf = (shape: Schema): string[] => [
  ...['pattern', 'format', 'multipleOf'].flatMap((rule) => (rule in shape ? `${rule} ${shape[rule]}` : [])),
  ...(shape.allOf ?? []).flatMap(rulesOf),
];

function narrowed(was: Shape, now: Shape): string[] {
  const tighter = (bounds: string[], sign: number) =>
    bounds.filter((bound) => bound in now && !(sign * Number(was[bound]) >= sign * Number(now[bound])));
  const closed = now.additionalProperties === false && was.additionalProperties !== false;
  return [
    ...[...tighter(LOWER_BOUNDS, 1), ...tighter(UPPER_BOUNDS, -1)].map((bound) => `has a tighter ${bound}`),
    ...(rulesOf(now).some((rule) => !rulesOf(was).includes(rule)) ? ['has a new pattern or format'] : []),
    ...(now.enum && !was.enum ? ['takes only certain values'] : []),
    ...(closed ? ['refuses unknown fields'] : []),
    ...('default' in was && JSON.stringify(was.default) !== JSON.stringify(now.default)
      ? ['has another default']
      : []),
  ];
}

/** Finds what a client written for one schema would trip over in another. */
export class SchemaComparison {
  /** The named schemas being compared, so that one which holds itself ends. */
  private readonly open = new Set<string>();

  constructor(
    private readonly side: 'request' | 'answer',
    private readonly components: { was: Components; now: Components },
  ) {}

  breaks(was: Schema, now: Schema, at: string): string[] {
    const pair = `${was.$ref} ${now.$ref}`;
    if (was.$ref && this.open.has(pair)) return [];
    this.open.add(pair);
    const found = this.ofUnions(shapesOf(was, this.components.was), shapesOf(now, this.components.now), at);
    this.open.delete(pair);
    return [...new Set(found)];
  }

  private ofUnions(was: Shape[], now: Shape[], at: string): string[] {
    const isAnswer = this.side === 'answer';
    const surprises = now.filter(({ type }) => isAnswer && !was.some((old) => holds(old.type, type)));
    const lost = was.flatMap((old) => {
      const heirs = now.filter(({ type }) => (isAnswer ? holds(old.type, type) : holds(type, old.type)));
      // Of a union's members, the nearest is taken to be the old one's successor.
      const [nearest] = heirs.map((heir) => this.ofShapes(old, heir, at)).sort((a, b) => a.length - b.length);
      const harmless = isAnswer && (old.type === 'null' || surprises.length > 0);
      return nearest ?? (harmless ? [] : `${at} can no longer be ${old.type}`);
    });
    return [...surprises.map(({ type }) => `${at} can now be ${type}`), ...lost];
  }

  private ofShapes(was: Shape, now: Shape, at: string): string[] {
    const values = (was.enum ?? []).filter((value) => now.enum && !now.enum.includes(value));
    const { additionalProperties: oldEntries } = was;
    const { additionalProperties: newEntries } = now;
    return [
      ...values.map((value) => `${at} lost the value ${value}`),
      ...(this.side === 'request' ? narrowed(was, now).map((how) => `${at} ${how}`) : []),
      ...(was.items ? this.breaks(was.items, now.items ?? {}, `${at}[]`) : []),
      ...(typeof oldEntries === 'object' && typeof newEntries === 'object'
        ? this.breaks(oldEntries, newEntries, `${at}.*`)
        : []),
      ...this.ofFields(was, now, at),
    ];
  }

  private ofFields(was: Shape, now: Shape, at: string): string[] {
    const onlyIn = (one: Shape, other: Shape) =>
      (one.required ?? []).filter((name) => !other.required?.includes(name));
    const kept = Object.entries(was.properties ?? {}).flatMap(([name, old]) => {
      const field = now.properties?.[name];
      return field ? this.breaks(old, field, `${at}.${name}`) : `${at}.${name} was removed`;
    });
    const presence =
      this.side === 'request'
        ? onlyIn(now, was).map((name) => `${at}.${name} is now required`)
        : onlyIn(was, now).flatMap((name) =>
            now.properties?.[name] ? `${at}.${name} may now be absent` : [],
          );
    return [...kept, ...presence];
  }
}
