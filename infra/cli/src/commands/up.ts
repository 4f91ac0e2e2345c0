import type { FleetInfo, WorkerName } from '@tieout/local';
import { type Command, Option } from 'commander';
import { instant, portNumber, wholeNumber, workerNames } from '../arguments.ts';
import { placesToLook, printJson, table } from '../print.ts';
import { runFleet, untilStopped } from '../run-fleet.ts';

interface Flags {
  sandbox?: boolean;
  host: string;
  port: number;
  healthPort?: number;
  data?: string;
  now?: Date;
  workers: number;
  only?: WorkerName[];
  json?: boolean;
}

function announce(info: FleetInfo): void {
  // A live key stays out of terminals and the journals that capture them.
  const keptIn = process.env.TIEOUT_ADMIN_KEY ? 'TIEOUT_ADMIN_KEY' : `${info.data}/secrets.json`;
  const adminKey = info.sandbox ? info.admin_key : `in ${keptIn}`;
  console.log(`Tieout is running${info.sandbox ? ' against simulators' : ''} at ${info.url}\n`);
  console.log(`${table([...placesToLook(info), ['Admin key', adminKey]])}\n\nCtrl-C stops it.`);
}

async function up({ sandbox, json, data, ...flags }: Flags): Promise<void> {
  if (flags.now && !sandbox) throw new Error('--now needs --sandbox.');
  const mode = sandbox ? 'sandbox' : 'live';
  await runFleet({ ...flags, mode, data: data ?? `.tieout/${mode}` }, (info) => {
    (json ? printJson : announce)(info);
    return untilStopped();
  });
  // A migration that was interrupted may still be waiting on its connection.
  process.exit();
}

export function register(program: Command): void {
  const port = new Option('--port <n>', 'port of the API; 0 picks a free one');
  const healthPort = new Option(
    '--health-port <n>',
    "first port of the services' health and metrics; 0 picks free ones",
  );
  program
    .command('up')
    .description(
      'migrate, then run every service, with its own PostgreSQL and Redis unless their URLs are set',
    )
    .option('--sandbox', 'use simulators of Stripe, Xero and mail')
    .option('--host <address>', 'address to listen on', '127.0.0.1')
    .addOption(port.env('PORT').default(3000).argParser(portNumber))
    .addOption(healthPort.env('HEALTH_PORT').argParser(portNumber))
    .option('--data <dir>', 'folder for data, secrets and logs (default: .tieout/live or .tieout/sandbox)')
    .option('--now <instant>', "set the sandbox's clock", instant)
    .option('--workers <n>', 'processes of each worker', wholeNumber(1, 32), 1)
    .option('--only <workers>', 'start only these workers, separated by commas', workerNames)
    .option('--json', 'print one line of JSON when ready')
    .action(up);
}
