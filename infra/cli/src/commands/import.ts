import { type Command, Option } from 'commander';
import { withQuery } from '../api/client.ts';
import { type ClientFlags, clientCommand, connect, report } from '../api/client-command.ts';
import { calendarDate } from '../arguments.ts';
import { table } from '../print.ts';
import { readInput } from '../read-input.ts';

interface Flags extends ClientFlags {
  kind: string;
  dryRun?: boolean;
  backBill?: boolean;
  billedThrough?: string;
  dateOrder?: string;
}

async function importFile(file: string, flags: Flags): Promise<void> {
  const api = connect(flags);
  const path = withQuery(`/v1/imports/${encodeURIComponent(flags.kind)}`, {
    dry_run: flags.dryRun,
    back_bill: flags.backBill,
    billed_through: flags.billedThrough,
    date_order: flags.dateOrder,
  });
  await report(flags, api.post<Record<string, unknown>>(path, await readInput(file)), (result) => {
    const counts = Object.entries(result)
      .filter(([, value]) => typeof value === 'number')
      .map(([name, value]) => [name.replaceAll('_', ' '), String(value)]);
    return `${flags.dryRun ? 'The file is valid. Nothing was imported.' : 'Imported.'}\n${table(counts, 'right')}`;
  });
}

export function register(program: Command): void {
  clientCommand(program, 'import')
    .description('import a file: all of it, or nothing')
    .argument('<file>', 'the file, or - for standard input')
    .option('--kind <kind>', 'what it holds: memberships, bank-transactions, stripe-payments', 'memberships')
    .option('--dry-run', 'check the file and change nothing')
    .option('--back-bill', 'bill memberships from their start dates, however old')
    .option('--billed-through <date>', 'last day billed elsewhere, for rows that give none', calendarDate)
    .addOption(new Option('--date-order <order>', 'how to read 01/02/2027').choices(['dmy', 'mdy']))
    .action(importFile);
}
