import { resolve } from 'node:path';
import type { Plugin } from 'esbuild';
import { filesUnder, isTest } from './files.ts';

const isModule = (file: string) => file.endsWith('.ts') && !isTest(file) && !/\.(d|thread)\.ts$/.test(file);

/** Resolves `discover:./folder`, so that adding a handler or a command means adding a file, not editing a list. */
export const discoverPlugin: Plugin = {
  name: 'discover',
  setup(build) {
    build.onResolve({ filter: /^discover:/ }, ({ path, resolveDir }) => ({
      namespace: 'discover',
      path: resolve(resolveDir, path.slice('discover:'.length)),
    }));
    build.onLoad({ filter: /.*/, namespace: 'discover' }, ({ path }) => {
      const files = filesUnder(path).filter(isModule);
      const imports = files.map((file, index) => `import * as m${index} from ${JSON.stringify(file)};`);
      const names = files.map((_, index) => `m${index}`);
      return {
        contents: `${imports.join('\n')}\nexport default [${names}];`,
        resolveDir: resolve(path, '..'),
      };
    });
  },
};
