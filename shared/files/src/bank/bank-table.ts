import { CURRENCY } from '../imports/common-columns.ts';
import { defineTable, type RowOf } from '../table/spec.ts';

const list = (headers: string) => headers.split(/,\s+/);
const money = (headers: string) => ({ type: 'amount', signed: true, aliases: list(headers) }) as const;
const text = (headers: string) => ({ type: 'text', maxLength: 2000, aliases: list(headers) }) as const;

const BALANCE_ROW =
  /^((opening|closing|starting|ending|beginning) balance|(balance )?(brought|carried) forward|balance [bc]\/?f(wd)?)( as (of|at))?[\d\s/.:-]*$/i;
const NOT_BOOKED = /^(pending|processing|declined|failed|reverted|cancell?ed|(umsatz )?vorgemerkt)$/i;

export const bankTable = defineTable({
  columns: {
    date: {
      type: 'date',
      required: true,
      aliases:
        list(`booking date, posting date, posted date, post date, date posted, completed date, date completed,
        date completed (utc), transaction date, trans date, txn date, entry date, date (utc), value date, buchungstag,
        buchungsdatum, datum, date opération, date d'opération, fecha, data`),
    },
    amount: money('transaction amount, net amount, value, betrag, umsatz, montant, bedrag, importe, importo'),
    debit:
      money(`debits, debit amount, paid out, money out, withdrawal, withdrawals, withdrawal amount, amount out,
      out, spent, dr, soll, af`),
    credit:
      money(`credits, credit amount, paid in, money in, deposit, deposits, deposit amount, amount in, in,
      received, cr, haben, bij`),
    direction: {
      type: 'choice',
      aliases: list(`dr/cr, cr/dr, d/c, c/d, debit/credit, credit/debit, debit or credit, credit or debit,
        credit debit indicator, debit credit indicator, in/out, soll/haben, s/h, af bij`),
      choices: {
        debit: ['dr', 'd', 'db', 'dbit', '-', 'out', 'withdrawal', 'soll', 's', 'af'],
        credit: ['cr', 'c', 'crdt', '+', 'in', 'deposit', 'haben', 'h', 'bij'],
      },
    },
    type: text('transaction type, trans type'),
    balance: money('running balance, running bal, account balance, closing balance, saldo, solde'),
    currency: CURRENCY,
    description:
      text(`transaction description, narrative, narration, transaction details, details, particulars,
      transaction, verwendungszweck, libellé, omschrijving, concepto, naam / omschrijving`),
    memo: text('notes, note, additional information, buchungstext, mededelingen'),
    payer:
      text(`payer name, counterparty, counterparty name, payee, payee name, payer/payee, other party, name,
      merchant, beguenstigter/zahlungspflichtiger, auftraggeber/empfänger`),
    reference: text(
      'payment reference, ref, your reference, customer reference, transaction reference, referenz',
    ),
    bank_id: text('transaction id, unique id, fitid, id'),
    account: text('account number, account no, auftragskonto'),
    status: text('state, transaction status, info'),
  },
  anyOf: [['amount', 'debit', 'credit']],
  skip: (textIn) =>
    NOT_BOOKED.test(textIn('status')) ||
    ['date', 'description', 'memo', 'payer', 'type'].some((column) => BALANCE_ROW.test(textIn(column))),
  toRow(values, { has, problem }) {
    const { amount, debit, credit, direction } = values;
    const figure = [credit, debit, amount].find((given) => given?.minor) ?? amount ?? debit ?? credit;
    if (!figure) return problem(has('amount') ? 'amount' : 'credit', 'the line has no amount');
    if (debit?.minor && credit?.minor) problem('debit', 'the line has both a debit and a credit');
    if (figure === amount && amount.minor !== 0 && has('direction')) {
      if (!direction) problem('direction', 'a value is required');
      if (direction === 'credit' && amount.minor < 0) problem('amount', 'a credit cannot be negative');
    }
    return { ...values, currency: figure.currency };
  },
});

export type BankRow = RowOf<typeof bankTable>;
