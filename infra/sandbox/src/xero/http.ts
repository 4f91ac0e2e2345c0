import type { Request, Response } from 'express';
import type { Fault } from '../common/faults.ts';
import { spoilReply } from '../common/spoil-reply.ts';
import type { Reply } from './api/call.ts';
import { SERVER_ERROR } from './api/errors.ts';

const FAULT_REPLIES: Partial<Record<Fault['kind'], Reply>> = {
  error: SERVER_ERROR,
  half_saved: SERVER_ERROR,
  unavailable: { status: 503, body: 'The Xero API is currently offline for maintenance' },
  rate_limit: { status: 429, headers: { 'X-Rate-Limit-Problem': 'minute', 'Retry-After': '1' } },
};

export const bearerToken = (request: Request) =>
  /^Bearer (.+)$/i.exec(request.get('authorization') ?? '')?.[1] ?? '';

/** Sends the reply, or what the fault makes of it. */
export function send(response: Response, healthy: Reply, fault?: Fault): void {
  if (fault && spoilReply(response, fault, JSON.stringify(healthy.body))) return;
  const { status, headers = {}, body } = (fault && FAULT_REPLIES[fault.kind]) ?? healthy;
  response.status(status).set(headers);
  // Express's own `send` would turn a reply to If-Modified-Since into a 304 as it sees fit.
  if (body !== undefined) response.type(typeof body === 'string' ? 'text' : 'json');
  response.end(typeof body === 'object' ? JSON.stringify(body) : body);
}
