import { problemBody } from '@tieout/contracts';
import { commandView } from '@tieout/contracts/commands';
import { z } from 'zod';
import { version } from '../../../../package.json';
import type { Route } from './route.ts';

type Schema = z.core.JSONSchema.BaseSchema;

const PATH_PARAMETER = /:(\w+)/g;
const json = (schema: Schema, type = 'application/json') => ({ [type]: { schema } });
const BINARY: Schema = { type: 'string', format: 'binary' };

/** Turns zod schemas into JSON Schema, and gathers the named ones as components. */
class Schemas {
  readonly components: Record<string, unknown> = {};

  of(schema: z.ZodType, io: 'input' | 'output'): Schema {
    const suffix = io === 'input' ? 'Input' : '';
    // As a property, a named schema becomes a reference even at the top.
    const made = JSON.stringify(z.toJSONSchema(z.object({ top: schema }), { io, unrepresentable: 'any' }));
    const linked = made.replaceAll(/"#\/\$defs\/([^"]+)"/g, `"#/components/schemas/$1${suffix}"`);
    const { $defs = {}, properties } = JSON.parse(linked, withoutNoise);
    for (const [name, { id: _id, ...part }] of Object.entries<Schema>($defs))
      this.components[name + suffix] = part;
    return properties.top;
  }

  resolved(schema: Schema): Schema {
    return schema.$ref ? (this.components[schema.$ref.split('/').at(-1) ?? ''] as Schema) : schema;
  }
}

function withoutNoise(key: string, value: unknown): unknown {
  const isSafeBound =
    (key === 'minimum' || key === 'maximum') && Math.abs(Number(value)) === Number.MAX_SAFE_INTEGER;
  return isSafeBound ? undefined : value;
}

function requestOf({ method, path, contract }: Route, schemas: Schemas) {
  const input = schemas.resolved(schemas.of(contract.input, 'input'));
  const inPath = [...path.matchAll(PATH_PARAMETER)].map(([, name]) => name);
  const hasJsonBody = method !== 'GET' && !contract.upload;
  const inBody = (name: string) => hasJsonBody && !inPath.includes(name) && !contract.query?.includes(name);
  const fields = Object.entries(input.properties ?? {});
  const parameters = fields
    .filter(([name]) => !inBody(name))
    .map(([name, schema]) => ({
      name,
      in: inPath.includes(name) ? 'path' : 'query',
      required: inPath.includes(name) || (input.required?.includes(name) ?? false),
      schema,
    }));
  if (contract.upload) return { parameters, requestBody: { required: true, content: json(BINARY, '*/*') } };
  const properties = Object.fromEntries(fields.filter(([name]) => inBody(name)));
  if (!hasJsonBody || (input.properties && Object.keys(properties).length === 0)) return { parameters };
  const required = input.required?.filter(inBody) ?? [];
  const body = input.properties ? { ...input, properties, required } : input;
  return { parameters, requestBody: { required: required.length > 0, content: json(body) } };
}

function responsesOf({ contract }: Route, schemas: Schemas) {
  const content = contract.produces
    ? json(BINARY, contract.produces)
    : json(schemas.of(contract.output, 'output'));
  const accepted = {
    description: 'Stored, and not finished yet',
    content: json(schemas.of(commandView, 'output')),
  };
  return {
    [contract.status ?? 200]: { description: contract.summary, content },
    ...('queue' in contract && { 202: accepted }),
    default: {
      description: 'A problem (RFC 9457)',
      content: json(schemas.of(problemBody, 'output'), 'application/problem+json'),
    },
  };
}

function tagOf(path: string): string {
  return path.startsWith('/api/v2/')
    ? 'account API'
    : (path.split('/')[2] ?? 'service').replace(/\.\w+$/, '');
}

export function openApiDocument(routes: readonly Route[]): object {
  const schemas = new Schemas();
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes.toSorted((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)))) {
    const path = route.path.replaceAll(PATH_PARAMETER, '{$1}');
    const method = route.method.toLowerCase();
    paths[path] = {
      ...paths[path],
      [method]: {
        operationId: `${method}${route.path.replaceAll(/\W+/g, '_')}`,
        summary: route.contract.summary,
        tags: [tagOf(path)],
        'x-access': route.rule.name,
        ...(route.rule.name === 'public' && { security: [] }),
        ...requestOf(route, schemas),
        responses: responsesOf(route, schemas),
      },
    };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Tieout', version },
    security: [{ apiKey: [] }],
    paths,
    components: {
      securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } },
      schemas: Object.fromEntries(Object.entries(schemas.components).sort(([a], [b]) => (a < b ? -1 : 1))),
    },
  };
}
