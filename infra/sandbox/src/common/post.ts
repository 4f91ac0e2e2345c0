import { type Agent, request } from 'node:http';

export interface PostResult {
  /** 0 when no answer came in time. */
  status: number;
  setsCookie: boolean;
}

interface Post {
  body: string;
  headers: Record<string, string>;
  agent: Agent;
  timeoutMs: number;
}

/** Posts JSON and never rejects. */
export function post(url: string, { body, headers, agent, timeoutMs }: Post): Promise<PostResult> {
  return new Promise((resolve) => {
    const outgoing = request(url, {
      method: 'POST',
      agent,
      timeout: timeoutMs,
      headers: { 'content-type': 'application/json; charset=utf-8', ...headers },
    });
    outgoing.on('response', (response) => {
      response.on('error', () => {}).resume();
      resolve({ status: response.statusCode ?? 0, setsCookie: 'set-cookie' in response.headers });
    });
    outgoing.on('timeout', () => outgoing.destroy());
    outgoing.on('error', () => resolve({ status: 0, setsCookie: false }));
    outgoing.end(body);
  });
}
