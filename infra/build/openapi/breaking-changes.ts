import { type Schema, SchemaComparison } from './schema-breaks.ts';

type Content = Record<string, { schema: Schema }>;

interface Operation {
  security?: unknown[];
  parameters: { name: string; in: string; required: boolean; schema: Schema }[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
}

export interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}

/** By method and path. No client sends a path parameter's name, so the key leaves it out. */
function operationsIn({ paths }: OpenApi) {
  return new Map(
    Object.entries(paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => {
        const route = `${method.toUpperCase()} ${path}`;
        return [route.replaceAll(/\{\w+\}/g, '{}'), { ...operation, route }] as const;
      }),
    ),
  );
}

/** All that a request sends, as one object for each place. */
function requestOf({
  parameters,
  requestBody,
  route,
}: Operation & { route: string }): Record<string, Schema> {
  const query = parameters.filter((parameter) => parameter.in === 'query');
  const inPath = parameters.filter((parameter) => parameter.in === 'path');
  inPath.sort((a, b) => route.indexOf(`{${a.name}}`) - route.indexOf(`{${b.name}}`));
  const noBody = { type: 'object', additionalProperties: false };
  return {
    path: { properties: Object.fromEntries(inPath.map(({ schema }, position) => [position + 1, schema])) },
    query: {
      properties: Object.fromEntries(query.map(({ name, schema }) => [name, schema])),
      required: query.filter(({ required }) => required).map(({ name }) => name),
    },
    body: Object.values(requestBody?.content ?? {})[0]?.schema ?? noBody,
  };
}

function answerBreaks(was: Operation, now: Operation, schemas: SchemaComparison): string[] {
  return Object.entries(was.responses).flatMap(([status, { content = {} }]) => {
    const answer = now.responses[status];
    if (!answer) return `answer ${status} was removed`;
    return Object.entries(content).flatMap(([type, { schema }]) => {
      const heir = answer.content?.[type]?.schema;
      return heir
        ? schemas.breaks(schema, heir, `answer ${status}`)
        : `answer ${status} is no longer ${type}`;
    });
  });
}

/** Each way in which a client written for `was` could fail against `now`. Additions are not breaks. */
export function breakingChanges(was: OpenApi, now: OpenApi): string[] {
  const components = { was: was.components.schemas, now: now.components.schemas };
  const requests = new SchemaComparison('request', components);
  const answers = new SchemaComparison('answer', components);
  const current = operationsIn(now);
  return [...operationsIn(was)].flatMap(([key, old]) => {
    const heir = current.get(key);
    if (!heir) return `${old.route}: was removed`;
    const sent = requestOf(heir);
    return [
      ...(old.security?.length === 0 && heir.security?.length !== 0 ? ['now needs a key'] : []),
      ...Object.entries(requestOf(old)).flatMap(([place, schema]) =>
        requests.breaks(schema, sent[place] ?? {}, place),
      ),
      ...answerBreaks(old, heir, answers),
    ].map((what) => `${old.route}: ${what}`);
  });
}
