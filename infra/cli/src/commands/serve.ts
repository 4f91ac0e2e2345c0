import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SERVICES } from '@tieout/local/services';
import { Argument, type Command } from 'commander';
import { DIST } from '../paths.ts';

export function register(program: Command): void {
  program
    .command('serve')
    .description('run one service in this process, configured by the environment')
    .addArgument(new Argument('<service>').choices([...SERVICES, 'sandbox']))
    .action(async (service: string) => {
      await import(pathToFileURL(join(DIST, `${service}.js`)).href);
    });
}
