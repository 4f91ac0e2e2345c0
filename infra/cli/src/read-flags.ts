import { type Command, InvalidArgumentError, Option } from 'commander';

/** How to read a file, where the file itself leaves that open. */
export interface ReadFlags {
  dateOrder?: string;
  decimal?: string;
  encoding?: string;
  sheet?: string;
  column?: Record<string, string | null>;
}

function addColumn(pair: string, map: ReadFlags['column']): ReadFlags['column'] {
  const [, ours, header] = /^(\w+)=(.*)$/.exec(pair) ?? [];
  if (!ours) throw new InvalidArgumentError('Write it as COLUMN=HEADER, such as company=Tenant.');
  return { ...map, [ours]: header || null };
}

export function withReadFlags(command: Command): Command {
  return command
    .addOption(new Option('--date-order <order>', 'how to read 01/02/2027').choices(['dmy', 'mdy', 'ymd']))
    .addOption(new Option('--decimal <mark>', 'how to read 1.200').choices(['point', 'comma']))
    .option('--encoding <name>', 'such as windows-1251 or shift_jis')
    .option('--sheet <name>', 'the worksheet to read')
    .option('--column <ours=header>', 'read one of our columns from another header; repeatable', addColumn);
}

/** The flags as an import's query. */
export function readOptionsOf({ dateOrder, decimal, encoding, sheet, column }: ReadFlags) {
  return { date_order: dateOrder, decimal, encoding, sheet, columns: column && JSON.stringify(column) };
}
