import { DATE_ORDERS, type ReadOptions } from '../options.ts';
import { refuse } from '../problems.ts';
import { readTable } from '../table/read-table.ts';
import { splitDate } from '../values/dates.ts';
import { type BankRow, bankTable } from './bank-table.ts';
import { type BankLine, checkLineCount, joinText, type StatementPart } from './statement.ts';

/** Banks write money going out in several ways, and only the whole file shows which. */
async function signerFor(rows: AsyncIterable<BankRow>): Promise<(row: BankRow) => number> {
  let amountsAreSigned = false;
  let debitsArePositive = false;
  for await (const { amount, debit } of rows) {
    amountsAreSigned ||= (amount?.minor ?? 0) < 0;
    debitsArePositive ||= (debit?.minor ?? 0) > 0;
  }
  return ({ amount, debit, credit, direction, type }) => {
    if (debit?.minor || credit?.minor)
      return (credit?.minor ?? 0) + (debit?.minor ?? 0) * (debitsArePositive ? -1 : 1);
    const minor = amount?.minor ?? 0;
    const typedOut = !amountsAreSigned && /^(debit|dr|d|dbit|withdrawal)$/i.test(type ?? '');
    return (direction ? direction === 'debit' : typedOut) ? -Math.abs(minor) : minor;
  };
}

interface Movement {
  line: BankLine;
  balance: number | undefined;
}

/** A running balance that moves by each amount, but the other way, shows that the signs are missing or reversed. */
function checkSigns(movements: Movement[]): void {
  const orders = [movements, movements.toReversed()].map((ordered) =>
    ordered.slice(1).map(({ line, balance = Number.NaN }, at) => ({
      line,
      moved: balance - (ordered[at]?.balance ?? Number.NaN),
    })),
  );
  const wrongSigns = orders
    .filter((steps) => steps.every(({ line, moved }) => Math.abs(moved) === Math.abs(line.amount_minor)))
    .map((steps) => steps.find(({ line, moved }) => moved !== line.amount_minor));
  const [first] = wrongSigns;
  if (!first || wrongSigns.includes(undefined)) return;
  const advice = 'make money going out negative, or add a DR/CR column';
  refuse(`the balance moves the other way than the amount: ${advice}`, first.line.row, 'amount');
}

const DATE_IN_TEXT =
  /\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}|\d{1,2}[ -]\p{L}{3,9}[ -]\d{4}|\p{L}{3,9} \d{1,2}, \d{4}/gu;

/** A title such as "Period: 01/03/2026 to 31/03/2026", if only one reading of it holds every line. */
function statedPeriod(titles: string[], lines: BankLine[]): string[] {
  const title = titles.find((text) => text.match(DATE_IN_TEXT)?.length === 2);
  const [first, last] = (title?.match(DATE_IN_TEXT) ?? []).map((text) => splitDate(text)?.readings);
  const periods = DATE_ORDERS.flatMap((order) => {
    const [from, to] = [first?.[order], last?.[order]];
    return from && to && lines.every(({ date }) => date >= from && date <= to) ? [[from, to]] : [];
  });
  return new Set(periods.map(String)).size === 1 ? (periods[0] ?? []) : [];
}

function statedAccount(titles: string[]): string | undefined {
  const label =
    /^(?:account(?: number| no\.?)?|iban|konto(?:nummer)?)[: ]+((?:[A-Z]{2})?\d[\dA-Z -]{4,40})$/i;
  return titles.map((title) => label.exec(title)?.[1]).find(Boolean);
}

export async function readBankTable(file: Buffer, options: ReadOptions): Promise<StatementPart[]> {
  const table = await readTable(file, bankTable, options);
  checkLineCount(table.count);
  const titles = table.titles.map((cells) => cells.join(' ').slice(0, 200));
  const titleAccount = statedAccount(titles);
  const signedAmount = await signerFor(table);
  const byAccount = new Map<string | undefined, Movement[]>();
  let account = titleAccount;
  for await (const row of table) {
    account = row.account ?? account;
    const line = {
      row: row.row,
      date: row.date,
      amount_minor: signedAmount(row),
      currency: row.currency,
      description: joinText([row.description, row.memo]) || (row.payer ?? row.reference ?? row.type ?? ''),
      payer: row.payer ?? undefined,
      reference: row.reference ?? undefined,
      bank_id: row.bank_id ?? undefined,
    };
    const movements = byAccount.get(account) ?? [];
    movements.push({ line, balance: row.balance?.minor });
    byAccount.set(account, movements);
  }
  if (byAccount.size === 0) byAccount.set(account, []);
  return [...byAccount].map(([account, movements]) => {
    checkSigns(movements);
    const lines = movements.map(({ line }) => line);
    return { account, days: statedPeriod(titles, lines), lines };
  });
}
