import type { Command } from 'commander';
import { type ClientFlags, clientCommand, connect, report } from '../api/client-command.ts';
import { calendarDate } from '../arguments.ts';
import { table } from '../print.ts';

interface Reconciliation {
  ok: boolean;
  id: string;
  steps: { title: string; status: string; summary: string }[];
  finding_count: number;
  findings: { kind: string; message: string }[];
}

function describe({ id, ok, steps, findings, finding_count }: Reconciliation): string {
  return [
    ok ? 'Everything ties out.' : 'The period does not tie out.',
    table(steps.map((step) => [step.title, step.status.replace('_', ' '), step.summary])),
    ...findings.map(({ kind, message }) => `${kind}: ${message}`),
    ...(finding_count > findings.length ? [`...and ${finding_count - findings.length} more.`] : []),
    `The report is at /v1/reconciliations/${id}/pdf and /csv.`,
  ].join('\n');
}

async function reconcile(flags: ClientFlags & { from: string; to: string }): Promise<void> {
  const answer = connect(flags).post<Reconciliation>('/v1/reconciliations', {
    from: flags.from,
    to: flags.to,
  });
  const { ok } = await report(flags, answer, describe);
  if (!ok) process.exitCode = 2;
}

export function register(program: Command): void {
  clientCommand(program, 'reconcile')
    .description('check a period from invoice to bank line; exits with 2 if it has open findings')
    .requiredOption('--from <date>', 'first day', calendarDate)
    .requiredOption('--to <date>', 'last day', calendarDate)
    .action(reconcile);
}
