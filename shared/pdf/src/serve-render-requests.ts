import { parentPort } from 'node:worker_threads';
import { renderDocument } from './document/render-document.ts';
import type { RenderReply, RenderRequest } from './pool.ts';
import { renderReport } from './report/render-report.ts';

async function answer(request: RenderRequest): Promise<RenderReply> {
  try {
    return {
      bytes: await ('document' in request ? renderDocument(request.document) : renderReport(request.report)),
    };
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error) };
  }
}

/** Answers a `PdfPool`. Call it once, from the script that the pool was given. */
export function serveRenderRequests(): void {
  const port = parentPort;
  if (!port) throw new Error('serveRenderRequests() must be called in a worker thread.');
  port.on('message', async (request: RenderRequest) => port.postMessage(await answer(request)));
}
