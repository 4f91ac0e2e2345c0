import * as reports from '@tieout/contracts/reports';
import { read } from '../http/route.ts';
import { companyIn, customers, OPERATOR } from '../http/rules.ts';
import { agedReceivables } from '../reports/aged-receivables.ts';
import { journal } from '../reports/journal.ts';
import { recurringRevenue } from '../reports/recurring-revenue.ts';
import { statement } from '../reports/statement.ts';
import { summary } from '../reports/summary.ts';
import { taxReport } from '../reports/tax.ts';
import { invoiceTrail } from '../reports/trail.ts';
import { trialBalance } from '../reports/trial-balance.ts';

export const routes = [
  read('GET /v1/reports/summary', reports.getSummary, OPERATOR, summary),
  read('GET /v1/reports/trial-balance', reports.getTrialBalance, OPERATOR, trialBalance),
  read('GET /v1/reports/aged-receivables', reports.getAgedReceivables, OPERATOR, agedReceivables),
  read('GET /v1/reports/tax', reports.getTaxReport, OPERATOR, taxReport),
  read('GET /v1/reports/recurring-revenue', reports.getRecurringRevenue, OPERATOR, recurringRevenue),
  read('GET /v1/reports/journal', reports.getJournal, OPERATOR, journal),
  read(
    'GET /v1/companies/:id/statement',
    reports.getStatement,
    customers('member', companyIn('id')),
    statement,
  ),
  read('GET /v1/invoices/:id/trail', reports.getInvoiceTrail, OPERATOR, invoiceTrail),
];
