import { formatMoney } from '@tieout/money';
import type { Command } from 'commander';
import { type ClientFlags, clientCommand, connect, report } from '../api/client-command.ts';
import { calendarDate } from '../arguments.ts';
import { table } from '../print.ts';

interface BillingRun {
  invoices_created: number;
  credit_notes_created: number;
  parked: number;
  totals: { currency: string; total_minor: number }[];
}

async function bill(flags: ClientFlags & { asOf?: string; dryRun?: boolean }): Promise<void> {
  const answer = connect(flags).post<BillingRun>('/v1/billing-runs', {
    as_of: flags.asOf,
    dry_run: flags.dryRun,
  });
  await report(flags, answer, (run) => {
    const rows = [
      ['Invoices', String(run.invoices_created)],
      ['Credit notes', String(run.credit_notes_created)],
      ['Parked', String(run.parked)],
      ...run.totals.map(({ currency, total_minor }) => [
        `Total ${currency}`,
        formatMoney(total_minor, currency),
      ]),
    ];
    const advice = run.parked > 0 ? '\nThe open findings say why each was parked and how to fix it.' : '';
    return `${flags.dryRun ? 'Preview. Nothing was billed.' : 'Billed.'}\n${table(rows, 'right')}${advice}`;
  });
}

export function register(program: Command): void {
  clientCommand(program, 'bill')
    .description('run billing')
    .option('--as-of <date>', "the run's date (default: today)", calendarDate)
    .option('--dry-run', 'show what would be billed and change nothing')
    .action(bill);
}
