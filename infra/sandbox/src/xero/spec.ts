import { Ajv, type ValidateFunction } from 'ajv';
import type { Exchange } from './traffic.ts';

type Schema = { [keyword: string]: unknown; properties?: Record<string, unknown> };
type Body = { content?: { 'application/json'?: { schema?: Schema } } };
type Parameter = { $ref?: string; name?: string; in?: string; schema?: Schema };

interface Operation {
  parameters?: Parameter[];
  requestBody?: Body;
  responses: Record<string, Body>;
}

export interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema>; parameters?: Record<string, Parameter> };
}

/** What xero-node 20 has and version 16.1.0 of the spec lacks. */
const NEWER_PROPERTIES: Record<string, Record<string, Schema>> = {
  Invoice: { RoundingAmount: { type: 'number' }, EnteredTotal: { type: 'number' } },
};
const NEWER_PARAMETERS: Record<string, string[]> = {
  '/BankTransactions': ['References'],
  '/Invoices': ['allowBackorders'],
  '/Invoices/{InvoiceID}': ['allowBackorders'],
};
/** Around every reply. The spec has them in its examples but in no schema. */
const ENVELOPE = ['Id', 'Status', 'ProviderName', 'DateTimeUTC'];

/** Keeps names, types and enums, and forbids properties that the spec does not name. */
function closed(schema: Schema): Schema {
  const { $ref, type, enum: values, items, properties } = schema;
  if ($ref) return { $ref: `spec#/$defs/${String($ref).split('/').pop()}` };
  const inner = Object.entries(properties ?? {}).map(([name, property]) => [
    name,
    closed(property as Schema),
  ]);
  return {
    ...(type ? { type } : {}),
    ...(Array.isArray(values) && { enum: [...new Set(values)] }),
    ...(items ? { items: closed(items as Schema) } : {}),
    ...(properties && { type: 'object', properties: Object.fromEntries(inner), additionalProperties: false }),
  };
}

/** A refused item echoes its request, which is checked by itself. */
function replyContent(reply: unknown): object {
  const content = Object.entries(reply ?? {}).filter(([name]) => !ENVELOPE.includes(name));
  const saved = (items: Schema[]) => items.filter((item) => item.StatusAttributeString !== 'ERROR');
  return Object.fromEntries(
    content.map(([name, value]) => [name, Array.isArray(value) ? saved(value) : value]),
  );
}

export class Spec {
  private readonly ajv = new Ajv({ strict: false, allErrors: true, verbose: true });
  private readonly validators = new Map<Schema, ValidateFunction>();
  private readonly paths: { template: string; pattern: RegExp }[];

  constructor(private readonly document: OpenApi) {
    const definitions = Object.entries(document.components.schemas).map(([name, schema]) => {
      const newer = NEWER_PROPERTIES[name];
      return [name, closed(newer ? { ...schema, properties: { ...newer, ...schema.properties } } : schema)];
    });
    this.ajv.addSchema({ $id: 'spec', $defs: Object.fromEntries(definitions) });
    this.paths = Object.keys(document.paths).map((template) => ({
      template,
      pattern: new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}$`),
    }));
  }

  /** Tests write the bookkeeper's requests by hand, some wrong on purpose, so only their replies are checked. */
  violations({ byApp, method, url, request, status, reply }: Exchange): string[] {
    if (!byApp && status !== 200) return [];
    const { pathname, searchParams } = new URL(url, 'http://xero.invalid');
    const operationAt = (template: string) => this.document.paths[template]?.[method.toLowerCase()];
    const path = this.paths.find(({ template, pattern }) => pattern.test(pathname) && operationAt(template));
    const operation = path && operationAt(path.template);
    if (!operation) return [`${method} ${pathname}: no such operation`];
    const problems =
      status === 200 ? this.bodyProblems('reply', operation.responses[200], replyContent(reply)) : [];
    if (byApp) problems.push(...this.queryProblems(path.template, operation, searchParams));
    if (byApp && operation.requestBody) {
      problems.push(
        ...this.bodyProblems('request', operation.requestBody, JSON.parse(String(request || 'null'))),
      );
    }
    return problems.map((problem) => `${method} ${path.template}: ${problem}`);
  }

  private queryProblems(template: string, operation: Operation, query: URLSearchParams): string[] {
    const parameters = (operation.parameters ?? []).map(
      (parameter) =>
        this.document.components.parameters?.[parameter.$ref?.split('/').pop() ?? ''] ?? parameter,
    );
    return [...query].flatMap(([name, value]) => {
      const parameter = parameters.find((candidate) => candidate.in === 'query' && candidate.name === name);
      if (!parameter)
        return NEWER_PARAMETERS[template]?.includes(name) ? [] : `unknown query parameter ${name}`;
      const type = String(parameter.schema?.type);
      const shape = { integer: /^-?\d+$/, boolean: /^(true|false)$/ }[type];
      return shape && !shape.test(value) ? `query parameter ${name} must be ${type}` : [];
    });
  }

  private bodyProblems(side: string, body: Body | undefined, value: unknown): string[] {
    const schema = body?.content?.['application/json']?.schema;
    if (!schema) return [`the spec has no JSON ${side}`];
    const validate = this.validators.get(schema) ?? this.ajv.compile(closed(schema));
    this.validators.set(schema, validate);
    validate(value);
    return (validate.errors ?? []).map(({ instancePath, message, params, data }) => {
      const found = params.additionalProperty ?? JSON.stringify(data);
      return `${side}${instancePath.replace(/\/\d+/g, '[]')} ${message}: ${found}`;
    });
  }
}
