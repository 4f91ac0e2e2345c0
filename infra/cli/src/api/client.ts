import { setTimeout as sleep } from 'node:timers/promises';
import { explain } from '../explain.ts';
import { ApiError, type Problem } from './problem.ts';

export type RequestHeaders = Record<string, string>;

export interface Reply<Body> {
  status: number;
  headers: Headers;
  /** Parsed if JSON, a string if text, else a Buffer. */
  body: Body;
}

interface CommandState {
  status: 'pending' | 'done' | 'failed';
  progress?: unknown;
  result?: unknown;
  error?: Problem;
}

async function readBody(response: Response): Promise<unknown> {
  const type = response.headers.get('content-type') ?? '';
  const bytes = Buffer.from(await response.arrayBuffer());
  if (bytes.length === 0) return undefined;
  if (/[/+]json\b/.test(type)) return JSON.parse(bytes.toString());
  return /^text\/|[/+]xml\b/.test(type) ? bytes.toString() : bytes;
}

function encode(body: unknown): { body?: BodyInit; type?: string } {
  if (body === undefined) return {};
  if (typeof body === 'string') return { body, type: 'text/csv' };
  if (ArrayBuffer.isView(body)) return { body: body as BufferSource, type: 'application/octet-stream' };
  return { body: JSON.stringify(body), type: 'application/json' };
}

/** Adds query parameters to a path, leaving out those with no value. */
export function withQuery(
  path: string,
  query: Record<string, string | number | boolean | undefined>,
): string {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, `${value}`]],
  );
  return pairs.length === 0 ? path : `${path}${path.includes('?') ? '&' : '?'}${new URLSearchParams(pairs)}`;
}

/** A client of the API. `Default` is the type of an answer whose caller names none. */
export class ApiClient<Default = unknown> {
  /** Hears how far a long command has got. */
  onProgress: ((progress: unknown) => void) | undefined;

  constructor(
    readonly url: string,
    readonly key?: string,
    private readonly headers: RequestHeaders = {},
  ) {}

  /** One exchange, whatever its status. A string or Buffer is sent as it is, anything else as JSON. */
  async request<T = Default>(method: string, path: string, body?: unknown, extra: RequestHeaders = {}) {
    const encoded = encode(body);
    const headers = new Headers(this.headers);
    if (this.key) headers.set('authorization', `Bearer ${this.key}`);
    if (encoded.type) headers.set('content-type', encoded.type);
    for (const [name, value] of Object.entries(extra)) headers.set(name, value);
    const target = /^https?:/.test(path) ? path : this.url + path;
    const response = await fetch(target, { method, headers, body: encoded.body, redirect: 'manual' }).catch(
      (error: Error) => {
        throw new Error(`Cannot reach ${this.url}: ${explain(error.cause ?? error)}`, { cause: error });
      },
    );
    const reply: Reply<T> = {
      status: response.status,
      headers: response.headers,
      body: (await readBody(response)) as T,
    };
    return reply;
  }

  /** The answer's body, after following a 202 to its end. Throws an `ApiError` on a problem. */
  async call<T = Default>(
    method: string,
    path: string,
    body?: unknown,
    headers?: RequestHeaders,
  ): Promise<T> {
    const reply = await this.request<T>(method, path, body, headers);
    if (reply.status >= 300) throw new ApiError(`${method} ${path}`, reply.status, reply.body);
    const location = reply.status === 202 && reply.headers.get('location');
    return location ? this.follow<T>(location, `${method} ${path}`) : reply.body;
  }

  /** Waits for the command at `location` and gives its result. */
  async follow<T = Default>(location: string, label = location): Promise<T> {
    for (let pause = 50; ; pause = Math.min(pause * 2, 1000)) {
      const command = await this.get<CommandState>(location);
      if (command.status === 'done') return command.result as T;
      if (command.status !== 'pending')
        throw new ApiError(label, command.error?.status ?? 500, command.error);
      if (command.progress) this.onProgress?.(command.progress);
      await sleep(pause);
    }
  }

  get<T = Default>(path: string, headers?: RequestHeaders): Promise<T> {
    return this.call('GET', path, undefined, headers);
  }

  post<T = Default>(path: string, body: unknown = {}, headers?: RequestHeaders): Promise<T> {
    return this.call('POST', path, body, headers);
  }

  patch<T = Default>(path: string, body: unknown, headers?: RequestHeaders): Promise<T> {
    return this.call('PATCH', path, body, headers);
  }

  put<T = Default>(path: string, body: unknown, headers?: RequestHeaders): Promise<T> {
    return this.call('PUT', path, body, headers);
  }

  delete<T = Default>(path: string, body?: unknown, headers?: RequestHeaders): Promise<T> {
    return this.call('DELETE', path, body, headers);
  }

  /** Every item of a list, through all its pages. */
  async list<T = Default>(path: string, pageSize = 500): Promise<T[]> {
    const items: (T & { id: string })[] = [];
    const limit = /[?&]limit=/.test(path) ? undefined : pageSize;
    for (;;) {
      const query = { limit, starting_after: items.at(-1)?.id };
      const page = await this.get<{ data: typeof items; has_more?: boolean }>(withQuery(path, query));
      items.push(...page.data);
      if (!page.has_more || page.data.length === 0) return items;
    }
  }
}
