import type { ServerResponse } from 'node:http';
import type { Fault } from './faults.ts';

/**
 * Renders the faults that look the same at every provider, given the body that a healthy reply would have
 * had. Returns false for the others, whose error bodies are the provider's own.
 */
export function spoilReply(response: ServerResponse, fault: Fault, healthyBody = '{"data":[]}'): boolean {
  switch (fault.kind) {
    case 'disconnect':
      response.destroy();
      return true;
    case 'hang':
      return true;
    case 'html':
      response.writeHead(200, { 'content-type': 'text/html' });
      response.end('<!doctype html><title>Back soon</title><p>This service is being updated.</p>');
      return true;
    case 'truncated':
      response.writeHead(200, { 'content-type': 'application/json' });
      response.end(healthyBody.slice(0, healthyBody.length / 2));
      return true;
    default:
      return false;
  }
}
