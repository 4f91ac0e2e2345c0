import type { Check } from '../check.ts';
import { payoutsAgainstBank, unmatchedDeposits } from './bank.ts';
import { unrecordedCharges } from './charges.ts';
import { ledgerAgainstCredit, ledgerAgainstInvoices } from './ledger.ts';
import { paymentsAgainstCharges } from './payments.ts';
import { invoicesAgainstXero } from './xero.ts';

export const CHECKS: readonly Check[] = [
  unrecordedCharges,
  paymentsAgainstCharges,
  invoicesAgainstXero,
  payoutsAgainstBank,
  unmatchedDeposits,
  ledgerAgainstInvoices,
  ledgerAgainstCredit,
];
