import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Simulator } from './simulator.ts';

const CHECK_EVERY_MS = 5000;
/** Serializing blocks the simulators, so it gets at most one part in this many of their time. */
const REST_FACTOR = 100;

/** The snapshots by simulator name; none if the file does not exist yet. */
export async function loadState(path: string): Promise<Record<string, unknown>> {
  try {
    const parts: Record<string, Buffer> = deserialize(await readFile(path));
    return Object.fromEntries(Object.entries(parts).map(([name, bytes]) => [name, deserialize(bytes)]));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return {};
    throw new Error(`Cannot read the sandbox state in ${path}. Delete it to start afresh.`, { cause: error });
  }
}

/** Saves now and then. The function it returns stops that and saves once more. */
export function keepSaved(path: string, simulators: Record<string, Simulator>): () => Promise<void> {
  const parts: Record<string, Buffer> = {};
  const savedRevisions = new Map<string, number | undefined>();
  let saving = Promise.resolve();
  let restUntil = 0;

  async function save(everything: boolean): Promise<void> {
    const changed = Object.entries(simulators).filter(
      ([name, { revision }]) => everything || !revision || revision() !== savedRevisions.get(name),
    );
    if (changed.length === 0) return;
    const started = performance.now();
    for (const [name, simulator] of changed) {
      savedRevisions.set(name, simulator.revision?.());
      parts[name] = serialize(simulator.snapshot());
    }
    restUntil = started + (performance.now() - started) * REST_FACTOR;
    await mkdir(dirname(path), { recursive: true });
    await writeFile(`${path}.part`, serialize(parts), { mode: 0o600 });
    await rename(`${path}.part`, path);
  }

  const timer = setInterval(() => {
    if (performance.now() < restUntil) return;
    saving = saving
      .then(() => save(false))
      .catch((error) => {
        savedRevisions.clear();
        console.error(`Cannot save the sandbox state: ${error.message}`);
      });
  }, CHECK_EVERY_MS).unref();

  return async () => {
    clearInterval(timer);
    await saving;
    await save(true);
  };
}
