import { type Fields, fold, type Value } from '../books/table.ts';
import { badRequest } from './errors.ts';
import { GUID } from './input.ts';

export interface Source<T> {
  name: string;
  fields: Fields<T>;
  isIndexed?(field: string): boolean;
  find?(field: string, value: string): T[];
}

export interface Filter<T> {
  matches(row: T): boolean;
  /** From an index: holds every row that can match. */
  candidates?: T[] | undefined;
}

type Literal = { type: 'String' | 'Guid' | 'DateTime' | 'Decimal' | 'Boolean' | 'Null'; value: Value };

const TOKEN = /"[^"]*"|-?\d+(?:\.\d+)?|[A-Za-z_][\w.]*|[=!<>]=|<>|&&|\|\||\S/g;
const DEEPEST = 100;
const invalid = (message: string) => badRequest('QueryParseException', message);
export const comparable = (value: Value) => (typeof value === 'string' ? fold(value) : value);

const COMPARISONS: Record<string, (a: Value, b: Value) => boolean> = {
  '==': (a, b) => a === b,
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<>': (a, b) => a !== b,
  '<': (a, b) => Number(a) < Number(b),
  '<=': (a, b) => Number(a) <= Number(b),
  '>': (a, b) => Number(a) > Number(b),
  '>=': (a, b) => Number(a) >= Number(b),
};
const TEXT_TESTS = { contains: 'includes', startswith: 'startsWith', endswith: 'endsWith' } as const;

function typeOf(field: string): Literal['type'] {
  if (field.endsWith('ID')) return 'Guid';
  if (field.includes('Date')) return 'DateTime';
  if (/^(Is|Enable|CanApply|SentTo)/.test(field)) return 'Boolean';
  return /Amount|Total|RemainingCredit|Rate$/.test(field) ? 'Decimal' : 'String';
}

export function findField<T>({ name, fields }: Source<T>, wanted: string): [string, (row: T) => Value] {
  const entry = Object.entries(fields).find(([field]) => field.toLowerCase() === wanted.toLowerCase());
  if (!entry) throw invalid(`No property or field '${wanted}' exists in type '${name}'`);
  return entry;
}

export function anyOf<T>(filters: Filter<T>[]): Filter<T> {
  const isIndexed = filters.every(({ candidates }) => candidates);
  return {
    matches: (row) => filters.some(({ matches }) => matches(row)),
    candidates: isIndexed ? [...new Set(filters.flatMap(({ candidates }) => candidates ?? []))] : undefined,
  };
}

export function allOf<T>(filters: Filter<T>[]): Filter<T> {
  return {
    matches: (row) => filters.every(({ matches }) => matches(row)),
    candidates: filters.find(({ candidates }) => candidates)?.candidates,
  };
}

export function equalTo<T>(source: Source<T>, wanted: string, values: string[]): Filter<T> {
  const [field, read] = findField(source, wanted);
  const keys = new Set<Value>(values.map(fold));
  const isIndexed = source.isIndexed?.(field) && !keys.has('');
  return {
    matches: (row) => keys.has(comparable(read(row))),
    candidates: isIndexed
      ? [...new Set(values.flatMap((value) => source.find?.(field, value) ?? []))]
      : undefined,
  };
}

class WhereParser<T> {
  private readonly tokens: string[];
  private depth = 0;

  constructor(
    private readonly source: Source<T>,
    where: string,
  ) {
    this.tokens = where.match(TOKEN) ?? [];
  }

  parse(): Filter<T> {
    const filter = this.alternatives();
    if (this.tokens.length > 0) throw invalid(`Syntax error at '${this.tokens[0]}'`);
    return filter;
  }

  private take(...options: string[]): boolean {
    return options.includes(this.tokens[0]?.toLowerCase() ?? '') && this.tokens.shift() !== undefined;
  }

  private expect(token: string): void {
    if (!this.take(token)) throw invalid(`'${token}' expected`);
  }

  private separated<Part>(part: () => Part, ...separators: string[]): Part[] {
    const parts = [part()];
    while (this.take(...separators)) parts.push(part());
    return parts;
  }

  private bracketed<Inner>(inner: () => Inner): Inner {
    this.expect('(');
    const result = inner();
    this.expect(')');
    return result;
  }

  private nested(inner: () => Filter<T>): Filter<T> {
    if (++this.depth > DEEPEST) throw invalid('The expression is nested too deeply');
    const filter = inner();
    this.depth--;
    return filter;
  }

  private alternatives(): Filter<T> {
    return anyOf(
      this.separated(() => allOf(this.separated(() => this.condition(), 'and', '&&')), 'or', '||'),
    );
  }

  private condition(): Filter<T> {
    if (this.tokens[0] === '(') return this.nested(() => this.bracketed(() => this.alternatives()));
    if (this.take('!', 'not')) {
      const { matches } = this.nested(() => this.condition());
      return { matches: (row) => !matches(row) };
    }
    const name = this.tokens.shift() ?? '';
    const [, subject, test] = /^(.+)\.(contains|startswith|endswith)$/i.exec(name) ?? [];
    if (!subject || !test) return this.comparison(name);
    const [, read] = findField(this.source, subject);
    const part = fold(String(this.bracketed(() => this.literal()).value));
    const method = TEXT_TESTS[test.toLowerCase() as keyof typeof TEXT_TESTS];
    return { matches: (row) => fold(String(read(row) ?? ''))[method](part) };
  }

  private comparison(name: string): Filter<T> {
    const [field, read] = findField(this.source, name);
    const operator = this.tokens.shift() ?? '';
    const compare = Object.hasOwn(COMPARISONS, operator) && COMPARISONS[operator];
    if (!compare) throw invalid(`Operator expected after '${name}'`);
    const { type, value } = this.literal();
    if (type !== 'Null' && type !== typeOf(field)) {
      throw invalid(
        `Operator '${operator}' incompatible with operand types '${typeOf(field)}' and '${type}'`,
      );
    }
    if (operator.startsWith('=') && typeof value === 'string') return equalTo(this.source, field, [value]);
    return { matches: (row) => compare(comparable(read(row)), comparable(value)) };
  }

  private literal(): Literal {
    if (this.take('null')) return { type: 'Null', value: undefined };
    if (this.take('true')) return { type: 'Boolean', value: true };
    if (this.take('false')) return { type: 'Boolean', value: false };
    if (this.take('guid', 'guid.parse')) {
      const { value } = this.bracketed(() => this.literal());
      if (!GUID.test(String(value))) throw invalid('Unrecognized Guid format.');
      return { type: 'Guid', value };
    }
    if (this.take('datetime')) {
      const parts = this.bracketed(() => this.separated(() => Number(this.literal().value), ','));
      const [year = 0, month = 1, ...rest] = parts;
      return { type: 'DateTime', value: Date.UTC(year, month - 1, ...rest) };
    }
    const token = this.tokens.shift() ?? '';
    if (/^".*"$/s.test(token)) return { type: 'String', value: token.slice(1, -1) };
    if (/^-?\d/.test(token)) return { type: 'Decimal', value: Number(token) };
    throw invalid(`Expression expected at '${token}'`);
  }
}

export function parseWhere<T>(source: Source<T>, where: string): Filter<T> {
  return new WhereParser(source, where).parse();
}
