import { isCurrency, isTimeZone } from '@tieout/money';
import { quoted, refuse } from './problems.ts';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** Named as the query parameters that messages tell users to pass. */
export interface ReadOptions {
  /** The currency of amounts for which the file names none. */
  currency: string;
  date_order?: DateOrder;
  decimal?: DecimalMark;
  /** The zone of times that carry no offset. UTC by default. */
  timezone?: string;
  /** For text that is neither Unicode nor Windows-1252, such as `windows-1251` or `shift_jis`. */
  encoding?: string;
  /** Our column → the file's header. Null leaves a column unread. */
  columns?: Readonly<Record<string, string | null>>;
  /** The name of the worksheet. By default, the first one that has the header. */
  sheet?: string;
}

export function checkOptions({ currency, date_order, decimal, timezone }: ReadOptions): void {
  if (!isCurrency(currency)) refuse(`currency ${quoted(currency)} is not an ISO 4217 code`);
  if (date_order && !DATE_ORDERS.includes(date_order)) refuse('date_order must be dmy, mdy or ymd');
  if (decimal && !DECIMAL_MARKS.includes(decimal)) refuse('decimal must be point or comma');
  if (timezone && !isTimeZone(timezone)) refuse(`timezone ${quoted(timezone)} is not an IANA time zone`);
}
