import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** Why a port cannot be listened on (`EADDRINUSE`, `EACCES`, ...), or nothing if it can. */
export function portObstacle(port: number, host = LOOPBACK): Promise<string | undefined> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy());
    server.once('error', (error: NodeJS.ErrnoException) => resolve(error.code ?? error.message));
    server.listen(port, host, () => server.close(() => resolve(undefined)));
  });
}

const handedOut = new Set<number>();

/**
 * A free port: the preferred one if possible. Others come from below the range that the system gives to
 * outgoing connections, so that none of those takes the port while its process starts or restarts.
 */
export async function freePort(preferred?: number, host = LOOPBACK): Promise<number> {
  if (preferred && !(await portObstacle(preferred, host))) {
    handedOut.add(preferred);
    return preferred;
  }
  let obstacle: string | undefined;
  for (let tries = 0; tries < 200; tries++) {
    const port = randomInt(12_000, 32_000);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    obstacle = await portObstacle(port, host);
    if (!obstacle) return port;
  }
  throw new Error(`Cannot listen on any port of ${host} (${obstacle}).`);
}
