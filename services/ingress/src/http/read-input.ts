import { invalid, LIMITS, Problem } from '@tieout/contracts';
import express, { type Request, type RequestHandler, type Response } from 'express';
import type { Route } from './route.ts';
import type { Input } from './rules.ts';

const anyType = () => true;
const bodyReader = express.raw({ type: anyType, limit: LIMITS.bodyBytes });
const uploadReader = express.raw({ type: anyType, limit: LIMITS.uploadBytes });

async function readWith(reader: RequestHandler, request: Request, response: Response): Promise<Buffer> {
  await new Promise<void>((resolve, reject) => {
    reader(request, response, (error) => (error ? reject(error) : resolve()));
  });
  return Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
}

export const readBody = (request: Request, response: Response) => readWith(bodyReader, request, response);

/** Refuses what PostgreSQL cannot store, and nesting that no route needs. */
function assertStorable(value: unknown, path: string, depth: number): void {
  if (typeof value === 'string' && (value.includes('\0') || !value.isWellFormed())) {
    throw invalid(path.replaceAll('\0', '').toWellFormed(), 'holds a character that is not valid text');
  }
  if (typeof value !== 'object' || value === null) return;
  if (depth > LIMITS.nesting) throw invalid(path, `is nested more than ${LIMITS.nesting} levels deep`);
  for (const [key, item] of Object.entries(value)) {
    const inner = Array.isArray(value) ? `${path}[${key}]` : path ? `${path}.${key}` : key;
    assertStorable(key, inner, depth);
    assertStorable(item, inner, depth + 1);
  }
}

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
  const upload = contract.upload && (await readWith(uploadReader, request, response));
  const body = upload || method === 'GET' ? {} : parseJson(await readBody(request, response));
  const input: Input = { ...request.query, ...body, ...request.params };
  assertStorable(input, '', 0);
  return { input, upload };
}
