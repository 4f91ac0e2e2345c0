import type { FleetInfo } from '@tieout/local';

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value));
}

/** Indented columns: the first flush left, the others as asked. */
export function table(rows: string[][], align: 'left' | 'right' = 'left'): string {
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const pad = (cell: string, column: number) =>
    column > 0 && align === 'right' ? cell.padStart(width(column)) : cell.padEnd(width(column));
  return rows.map((row) => `  ${row.map(pad).join('   ')}`.trimEnd()).join('\n');
}

export function placesToLook({ url, sandbox, data }: FleetInfo): string[][] {
  return [
    ['Console', `${url}/console/`],
    ['API reference', `${url}/docs`],
    ['Queues', `${url}/admin/queues`],
    ...(sandbox ? [['Mail sent', `${sandbox.mail}/_sandbox/messages`]] : []),
    ['Logs', `${data}/logs`],
  ];
}
