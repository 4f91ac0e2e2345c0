import { isClassifiable, STANDARD_ACCOUNTS } from '@tieout/books';
import { listAccounts, listBalances, listLedgerEntries } from '@tieout/contracts/ledger';
import { accountBalances, ledgerRowViews } from '@tieout/views/ledger';
import { sql } from 'kysely';
import { page } from '../http/page.ts';
import { read } from '../http/route.ts';
import { OPERATOR } from '../http/rules.ts';

const STANDARD = new Set(STANDARD_ACCOUNTS.map(({ code }) => code));

export const routes = [
  read('GET /v1/ledger/accounts', listAccounts, OPERATOR, async ({ db }) => {
    const accounts = await db
      .selectFrom('accounts')
      .select(['code', 'name', 'type'])
      .orderBy('name')
      .execute();
    const data = accounts.map((row) => ({
      ...row,
      standard: STANDARD.has(row.code),
      classifiable: isClassifiable(row.code),
    }));
    return { data, has_more: false };
  }),
  read('GET /v1/ledger/balances', listBalances, OPERATOR, async (scope, { as_of }) => ({
    data: await accountBalances(scope, as_of),
    has_more: false,
  })),
  read('GET /v1/ledger/entries', listLedgerEntries, OPERATOR, (scope, input) => {
    let query = scope.db.selectFrom('ledger').selectAll();
    if (input.account) query = query.where(sql<boolean>`${input.account} in (debit_account, credit_account)`);
    if (input.currency) query = query.where('currency', '=', input.currency);
    if (input.source_id) query = query.where('source_id', '=', input.source_id);
    if (input.company_id) query = query.where('company_id', '=', input.company_id);
    if (input.from) query = query.where('posting_date', '>=', input.from);
    if (input.to) query = query.where('posting_date', '<=', input.to);
    return page(query, input, (rows) => ledgerRowViews(scope, rows));
  }),
];
