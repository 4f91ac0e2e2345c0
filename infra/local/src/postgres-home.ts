import { execFileSync } from 'node:child_process';
import { chownSync, mkdirSync, openSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { hasProcFs, isRoot } from './processes.ts';

export interface PostgresHome {
  path: string;
  /** The same folder, by a name that the server's user can follow. */
  serverPath: string;
  user?: { uid: number; gid: number };
  descriptor?: number;
}

function unprivilegedUser(): { uid: number; gid: number } {
  for (const name of ['postgres', 'nobody']) {
    const id = (flag: string) => Number(execFileSync('id', [flag, name], { stdio: 'pipe' }));
    try {
      return { uid: id('-u'), gid: id('-g') };
    } catch {
      // No such user here: try the next.
    }
  }
  throw new Error(
    'PostgreSQL will not run as root, and there is no user "postgres" or "nobody" to run it as.',
  );
}

/**
 * PostgreSQL refuses to run as root, and another user may be unable to walk down to the folder (under
 * /root, say). Rather than opening up the folders above, root hands the server the folder already open.
 */
export function preparePostgresHome(dataDir: string): PostgresHome {
  const path = join(dataDir, 'postgres');
  mkdirSync(path, { recursive: true, mode: 0o700 });
  if (!isRoot()) return { path, serverPath: path };
  if (statSync(path).uid === 0) {
    const { uid, gid } = unprivilegedUser();
    for (const file of [...readdirSync(path, { recursive: true, encoding: 'utf8' }), '.']) {
      chownSync(join(path, file), uid, gid);
    }
  }
  const { uid, gid } = statSync(path);
  if (!hasProcFs()) return { path, serverPath: path, user: { uid, gid } };
  return { path, serverPath: '/proc/self/fd/3', user: { uid, gid }, descriptor: openSync(path, 'r') };
}
