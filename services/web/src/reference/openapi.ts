/** The parts of OpenAPI and JSON Schema that Tieout's own file uses. */

export interface Schema {
  $ref?: string;
  type?: string | string[];
  description?: string;
  format?: string;
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  minimum?: number;
  maximum?: number;
  maxLength?: number;
  maxItems?: number;
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
}

export type Content = Record<string, { schema: Schema }>;

interface Operation {
  operationId: string;
  summary: string;
  tags: string[];
  'x-access': string;
  parameters: { name: string; in: string; required: boolean; schema: Schema }[];
  requestBody?: { content: Content };
  responses: Record<string, { description: string; content?: Content }>;
}

export interface Document {
  info: { title: string; version: string; description: string };
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}

export interface Route extends Operation {
  method: string;
  path: string;
  group: string;
}

export const nameIn = (reference: string) => reference.slice(reference.lastIndexOf('/') + 1);

export function routesIn({ paths }: Document): Route[] {
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      ...operation,
      path,
      method: method.toUpperCase(),
      group: (operation.tags[0] ?? '').replaceAll(' ', '-'),
    })),
  );
}

/** What a value may be, with references followed and unions laid flat. */
export function alternatives(document: Document, schema: Schema): Schema[] {
  const named = schema.$ref && document.components.schemas[nameIn(schema.$ref)];
  if (named) return [{ ...named, $ref: schema.$ref }];
  return (schema.anyOf ?? schema.oneOf)?.flatMap((each) => alternatives(document, each)) ?? [schema];
}
