import { Spec } from './spec.ts';

const body = { content: { 'application/json': { schema: { $ref: '#/components/schemas/Thing' } } } };
const page = { name: 'page', in: 'query', schema: { type: 'integer' } };
const spec = new Spec({
  paths: { '/Things/{ID}': { put: { parameters: [page], requestBody: body, responses: { 200: body } } } },
  components: { schemas: { Thing: { properties: { Total: { type: 'number' }, Type: { enum: ['A'] } } } } },
});
const good = { byApp: true, method: 'PUT', url: '/Things/1?page=2', request: '{"Type":"A"}', status: 200 };

test('accepts what the spec describes', () => {
  expect(spec.violations({ ...good, reply: { Status: 'OK', Total: 1 } })).toEqual([]);
});

test.each([
  [{ url: '/Others/1' }, 'no such operation'],
  [{ method: 'POST' }, 'no such operation'],
  [{ url: '/Things/1?size=2' }, 'unknown query parameter size'],
  [{ url: '/Things/1?page=two' }, 'page must be integer'],
  [{ request: '{"Type":"B"}' }, 'request/Type must be equal to one of the allowed values'],
  [{ request: '{"total":1}' }, 'additional properties: total'],
  [{ reply: { Total: '1' } }, 'reply/Total must be number'],
])('reports %j', (change, problem) => {
  expect(spec.violations({ ...good, ...change })).toEqual([expect.stringContaining(problem)]);
});
