import type { Command } from 'commander';
import { type ClientFlags, clientCommand, connect, report } from '../api/client-command.ts';
import { table } from '../print.ts';

interface Backfill {
  checked: number;
  to_repair: number;
  locked: number;
}

async function backfill(flags: ClientFlags & { dryRun?: boolean }): Promise<void> {
  const path = '/v1/connections/xero/backfill-references';
  await report(flags, connect(flags).post<Backfill>(path, { dry_run: flags.dryRun }), (found) => {
    const rows = [
      ['Invoices in Xero', String(found.checked)],
      ['To repair', String(found.to_repair)],
      ["Behind Xero's lock date", String(found.locked)],
    ];
    return `${flags.dryRun ? 'Preview. Nothing was changed.' : 'The repairs are queued.'}\n${table(rows, 'right')}`;
  });
}

export function register(program: Command): void {
  clientCommand(program, 'backfill-references')
    .description("repair invoices' references in Xero, such as after the prefix has changed")
    .option('--dry-run', 'count them and change nothing')
    .action(backfill);
}
