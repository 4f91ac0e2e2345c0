import { LIMITS, Problem } from '@tieout/contracts';
import express, { type Request, type Response } from 'express';

function readerOf(what: string, limit: number) {
  const reader = express.raw({ type: () => true, limit });
  const tooLarge = () =>
    new Problem(413, 'too_large', `The ${what} is larger than the limit of ${limit / 1024 ** 2} MiB`);
  // Express counts unpacked bytes too, but would wait for the last byte of a body before refusing it.
  return (request: Request, response: Response) =>
    new Promise<Buffer>((resolve, reject) => {
      if (Number(request.get('content-length')) > limit) return reject(tooLarge());
      reader(request, response, (error) => {
        if (error) reject(error.status === 413 ? tooLarge() : error);
        else resolve(Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0));
      });
      if (!request.get('transfer-encoding')) return;
      let received = 0;
      request.on('data', function count(chunk: Buffer) {
        received += chunk.length;
        if (received <= limit) return;
        request.off('data', count);
        reject(tooLarge());
      });
    });
}

export const readBody = readerOf('body', LIMITS.bodyBytes);
export const readUpload = readerOf('file', LIMITS.uploadBytes);
