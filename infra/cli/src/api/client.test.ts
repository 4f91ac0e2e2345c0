import { once } from 'node:events';
import express from 'express';
import { ApiClient } from './client.ts';

const PROBLEM = {
  status: 422,
  code: 'bad_file',
  detail: 'Nothing was imported.',
  errors: [{ row: 3, column: 'price', cause: 'not a number' }],
};
const states = {
  good: [
    { status: 'pending', progress: { done: 1 } },
    { status: 'done', result: { id: 'inv_1' } },
  ],
  bad: [{ status: 'failed', error: PROBLEM }],
};
const app = express()
  .post('/start/:id', (request, response) =>
    response.status(202).location(`/commands/${request.params.id}`).json({}),
  )
  .get('/commands/:id', (request, response) => response.json(states[request.params.id].shift()))
  .get('/items', ({ query }, response) => {
    const id = Number(query.starting_after ?? 0) + 1;
    response.json({ data: [{ id, status: query.status }], has_more: id < 3 });
  });
const server = app.listen(0, '127.0.0.1');
let api: ApiClient;

beforeAll(async () => {
  if (!server.listening) await once(server, 'listening');
  api = new ApiClient(`http://127.0.0.1:${server.address().port}`);
});
afterAll(() => new Promise((done) => server.close(done)));

test('a 202 is followed to its result', async () => {
  api.onProgress = jest.fn();
  expect(await api.post('/start/good')).toEqual({ id: 'inv_1' });
  expect(api.onProgress).toHaveBeenCalledWith({ done: 1 });
});

test('a command that fails later throws its problem, row by row', async () => {
  await expect(api.post('/start/bad')).rejects.toMatchObject({
    status: 422,
    code: 'bad_file',
    message: 'POST /start/bad answered 422 bad_file: Nothing was imported.\n  row 3, price: not a number',
  });
});

test('a list keeps its filter through every page', async () => {
  expect(await api.list('/items?status=open')).toEqual([1, 2, 3].map((id) => ({ id, status: 'open' })));
});
