import { alternatives, type Document, nameIn, type Route, type Schema } from './openapi.ts';

export function typeOf(document: Document, schema: Schema): string {
  const names = alternatives(document, schema).flatMap(({ $ref, items, format, type = 'any' }) => {
    if ($ref) return nameIn($ref);
    return items ? `list of ${typeOf(document, items)}` : (format ?? type);
  });
  return [...new Set(names)].join(' or ');
}

export function valuesOf(document: Document, schema: Schema): unknown[] {
  return alternatives(document, schema).flatMap((each) =>
    each.items ? valuesOf(document, each.items) : (each.enum ?? ('const' in each ? [each.const] : [])),
  );
}

export function boundsOf(document: Document, schema: Schema): string {
  const { minimum, maximum, maxLength, maxItems } = alternatives(document, schema)[0] ?? {};
  const shown = (bound: number) => bound.toLocaleString('en');
  const bounds = [
    minimum !== undefined && `At least ${shown(minimum)}.`,
    maximum !== undefined && `At most ${shown(maximum)}.`,
    maxLength !== undefined && `At most ${shown(maxLength)} characters.`,
    maxItems !== undefined && `At most ${shown(maxItems)} items.`,
    'default' in schema && `Default: ${JSON.stringify(schema.default)}.`,
  ];
  return bounds.filter(Boolean).join(' ');
}

/** The objects that a value may be, or be a list of. */
export function objectsIn(document: Document, schema: Schema): Schema[] {
  return alternatives(document, schema).flatMap((each) =>
    each.items
      ? objectsIn(document, each.items)
      : Object.keys(each.properties ?? {}).length > 0
        ? [each]
        : [],
  );
}

const SAMPLES: Record<string, unknown> = {
  date: '2027-01-31',
  'date-time': '2027-01-31T09:00:00Z',
  uri: 'https://example.com/',
  boolean: true,
};

/** A value with only what is required. Text that the reader must supply is its field's name in capitals. */
function sampleOf(document: Document, given: Schema, name: string): unknown {
  const schema = alternatives(document, given)[0] ?? {};
  const type = [schema.type].flat()[0] ?? '';
  const { required = [], properties = {} } = schema;
  if (schema.items) return [sampleOf(document, schema.items, name)];
  if (type === 'object')
    return Object.fromEntries(required.map((key) => [key, sampleOf(document, properties[key] ?? {}, key)]));
  if (type === 'integer' || type === 'number') return name.endsWith('_minor') ? 2500 : 1;
  return valuesOf(document, schema)[0] ?? SAMPLES[schema.format ?? type] ?? name.toUpperCase();
}

export function curlFor(document: Document, route: Route): string {
  const { method, path, parameters, requestBody } = route;
  const query = parameters
    .filter((parameter) => parameter.in === 'query' && parameter.required)
    .map(({ name, schema }) => `${name}=${sampleOf(document, schema, name)}`);
  const filled = path.replaceAll(/\{(\w+)\}/g, (_, name: string) => name.toUpperCase());
  const url = `${location.origin}${filled}${query.length > 0 ? `?${query.join('&')}` : ''}`;
  const json = requestBody?.content['application/json']?.schema;
  const body = json
    ? ['-H "Content-Type: application/json"', `-d '${JSON.stringify(sampleOf(document, json, 'body'))}'`]
    : ['--data-binary @FILE'];
  const key = route['x-access'] === 'platform' ? 'TIEOUT_ADMIN_KEY' : 'TIEOUT_API_KEY';
  return [
    `curl ${method === 'GET' ? '' : `-X ${method} `}"${url}"`,
    ...(route['x-access'] === 'public' ? [] : [`-H "Authorization: Bearer $${key}"`]),
    ...(requestBody ? body : []),
  ].join(' \\\n  ');
}
