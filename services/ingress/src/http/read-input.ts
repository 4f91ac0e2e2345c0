import { invalid, Problem } from '@tieout/contracts';
import type { Request, Response } from 'express';
import { assertStorable } from './assert-storable.ts';
import { readBody, readUpload } from './read-body.ts';
import type { Route } from './route.ts';
import type { Input } from './rules.ts';

function parseJson(bytes: Buffer): Input {
  const text = bytes.toString().trim();
  if (text === '') return {};
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    throw new Problem(422, 'invalid_json', 'body: is not valid JSON', { field: 'body' });
  }
  if (Array.isArray(body)) return { items: body };
  if (typeof body !== 'object' || body === null) throw invalid('body', 'must be a JSON object');
  return body as Input;
}

/** The request as one object, not yet validated, and its file if the route takes one. */
export async function readInput({ method, contract }: Route, request: Request, response: Response) {
  const upload = contract.upload && (await readUpload(request, response));
  const body = upload || method === 'GET' ? {} : parseJson(await readBody(request, response));
  const input: Input = { ...request.query, ...body, ...request.params };
  assertStorable(input);
  return { input, upload };
}
