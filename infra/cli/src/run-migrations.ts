import { explain } from './explain.ts';

export interface MigrationOptions {
  mode: 'live' | 'sandbox';
  now?: Date;
}

export async function runMigrations(databaseUrl: string, options: MigrationOptions): Promise<{ now: Date }> {
  if (options.now && options.mode !== 'sandbox') throw new Error('--now needs --sandbox.');
  try {
    const { migrate } = await import('@tieout/schema/migrate');
    return await migrate(databaseUrl, options);
  } catch (error) {
    throw new Error(`Cannot migrate the database: ${explain(error)}`, { cause: error });
  }
}
