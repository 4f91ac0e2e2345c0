import type { RouteObject } from 'react-router';
import { Bank, BankStatements } from './bank/bank.tsx';
import { MonthEnd } from './close/month-end.tsx';
import { CloseReport } from './close/report.tsx';
import { BillingRulesSettings, CollectionSettings } from './settings/billing-rules.tsx';
import { BusinessSettings } from './settings/business.tsx';
import { EmailSettings } from './settings/email.tsx';
import { LocationSettings } from './settings/locations.tsx';
import { SettingsHome } from './settings/settings-home.tsx';
import { StripeSettings } from './settings/stripe.tsx';
import { TaxSettings } from './settings/tax.tsx';
import { XeroDocuments } from './settings/xero/documents.tsx';
import { XeroSettings } from './settings/xero/xero.tsx';
import './bookkeeping.css';

export const bookkeepingViews: RouteObject[] = [
  { path: 'bank/:id?', Component: Bank },
  { path: 'bank/statements', Component: BankStatements },
  { path: 'close', Component: MonthEnd },
  { path: 'close/:id', Component: CloseReport },
  {
    path: 'settings',
    children: [
      { index: true, Component: SettingsHome },
      { path: 'business', Component: BusinessSettings },
      { path: 'tax', Component: TaxSettings },
      { path: 'locations', Component: LocationSettings },
      { path: 'billing', Component: BillingRulesSettings },
      { path: 'collection', Component: CollectionSettings },
      { path: 'email', Component: EmailSettings },
      { path: 'stripe', Component: StripeSettings },
      { path: 'xero', Component: XeroSettings },
      { path: 'xero/documents', Component: XeroDocuments },
    ],
  },
];
