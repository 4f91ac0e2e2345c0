import Ajv from 'ajv/dist/2020.js';
import { Api, type Json } from './api.ts';

interface Answer {
  method: string;
  url: string;
  status: number;
  type: string;
  body: unknown;
}

/** From now on, keeps every answer that any `Api` of this test file gets. */
export function recordAnswers(): Answer[] {
  const answers: Answer[] = [];
  const { request } = Api.prototype;
  Api.prototype.request = async function (method, path, ...rest) {
    const reply = await request.call(this, method, path, ...rest);
    const type = reply.headers.get('content-type')?.split(';')[0] ?? '';
    answers.push({
      method,
      url: this.url + path,
      status: reply.status,
      type,
      body: structuredClone(reply.body),
    });
    return reply;
  };
  return answers;
}

/** The file lets an answer gain fields later. Today, one that it does not name is a fault. */
const closed = (_key: string, value: Json) =>
  value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value;

/** How the answers from `origin` differ from what the OpenAPI file says, and the routes that were seen to succeed. */
export function compareAnswers(openApi: Json, origin: string, answers: Answer[]) {
  const { paths, components } = JSON.parse(JSON.stringify(openApi).replaceAll('"#/', '"api#/'), closed);
  const ajv = new Ajv({
    strict: false,
    validateFormats: false,
    inlineRefs: false,
    code: { optimize: false },
  });
  ajv.addSchema({ components }, 'api');
  // A literal segment sorts ahead of a parameter, and so wins as it does in ingress.
  const patterns = Object.keys(paths)
    .sort()
    .map((path) => ({ path, pattern: new RegExp(`^${path.replaceAll(/\{\w+\}/g, '[^/]+')}$`) }));
  const faults = new Set<string>();
  const succeeded = new Set<string>();
  for (const { method, url, status, type, body } of answers.filter(({ url }) =>
    url.startsWith(`${origin}/`),
  )) {
    const verb = method.toLowerCase();
    const { pathname } = new URL(url);
    const path = patterns.find((each) => paths[each.path][verb] && each.pattern.test(pathname))?.path;
    if (!path) continue;
    const route = `${method} ${path}`;
    const answer = paths[path][verb].responses[status < 400 ? status : 'default'];
    const content = answer?.content?.[type] ?? answer?.content?.[type.replace(/\/.*/, '/*')];
    if (status < 400) succeeded.add(route);
    if (!answer || (type && !content)) faults.add(`${route}: ${status} ${type} is not in the file`);
    else if (type.endsWith('json') && !ajv.validate(content.schema, body))
      faults.add(`${route}: ${status} ${ajv.errorsText()} ${JSON.stringify(ajv.errors[0].params)}`);
  }
  return { faults: [...faults], succeeded };
}
