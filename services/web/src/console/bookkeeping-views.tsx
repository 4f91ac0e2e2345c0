import type { RouteObject } from 'react-router';
import { AuditLog } from './access/audit-log.tsx';
import { KeySettings } from './access/keys.tsx';
import { CompanyPeople, PeopleSettings } from './access/people.tsx';
import { Bank, BankStatements } from './bank/bank.tsx';
import { MonthEnd } from './close/month-end.tsx';
import { CloseReport } from './close/report.tsx';
import { CompanyCards } from './companies/cards.tsx';
import { CompanyList, MembershipList } from './companies/company-list.tsx';
import { CompanyPage } from './companies/company-page.tsx';
import { CompanyCredit } from './companies/credit.tsx';
import { CompanyInvoices, CompanyPayments } from './companies/documents.tsx';
import { CompanyOverview } from './companies/overview.tsx';
import { CompanyRules } from './companies/own-rules.tsx';
import { CompanyStatement } from './companies/statement.tsx';
import { CompanyUsage } from './companies/usage.tsx';
import { FindingsInbox } from './findings/inbox.tsx';
import { MembershipPage } from './memberships/membership-page.tsx';
import { DisputePage, RefundPage } from './payments/giving-back-pages.tsx';
import { DisputeList, PaymentList, RefundList } from './payments/payment-lists.tsx';
import { PaymentPage } from './payments/payment-page.tsx';
import { PayoutList, RuleList, TransactionList } from './payouts/payout-lists.tsx';
import { PayoutPage } from './payouts/payout-page.tsx';
import { PlatformAdmins } from './platform/admins.tsx';
import { JobSettings } from './platform/jobs.tsx';
import { Organizations, Queues } from './platform/organizations.tsx';
import { Subscription } from './platform/subscription.tsx';
import { AgedReceivables } from './reports/aged-receivables.tsx';
import { Ledger, TrialBalance } from './reports/ledger.tsx';
import { RecurringRevenue } from './reports/recurring-revenue.tsx';
import { ReportsHome } from './reports/report-page.tsx';
import { TaxReport } from './reports/tax-report.tsx';
import { BillingRulesSettings, CollectionSettings } from './settings/billing-rules.tsx';
import { BusinessSettings } from './settings/business.tsx';
import { EmailSettings } from './settings/email.tsx';
import { LocationSettings } from './settings/locations.tsx';
import { SettingsHome } from './settings/settings-home.tsx';
import { StripeSettings } from './settings/stripe.tsx';
import { TaxSettings } from './settings/tax.tsx';
import { XeroDocuments } from './settings/xero/documents.tsx';
import { XeroSettings } from './settings/xero/xero.tsx';
import { EndpointList } from './webhooks/endpoint-list.tsx';
import { EndpointPage } from './webhooks/endpoint-page.tsx';
import './bookkeeping.css';

export const bookkeepingViews: RouteObject[] = [
  { path: 'companies', Component: CompanyList },
  { path: 'companies/memberships', Component: MembershipList },
  { path: 'companies/memberships/:id', Component: MembershipPage },
  {
    path: 'companies/:id',
    Component: CompanyPage,
    children: [
      { index: true, Component: CompanyOverview },
      { path: 'invoices', Component: CompanyInvoices },
      { path: 'payments', Component: CompanyPayments },
      { path: 'credit', Component: CompanyCredit },
      { path: 'cards', Component: CompanyCards },
      { path: 'usage', Component: CompanyUsage },
      { path: 'people', Component: CompanyPeople },
      { path: 'statement', Component: CompanyStatement },
      { path: 'rules', Component: CompanyRules },
    ],
  },
  { path: 'payments', Component: PaymentList },
  { path: 'payments/:id', Component: PaymentPage },
  { path: 'payments/refunds', Component: RefundList },
  { path: 'payments/refunds/:id', Component: RefundPage },
  { path: 'payments/disputes', Component: DisputeList },
  { path: 'payments/disputes/:id', Component: DisputePage },
  { path: 'payouts', Component: PayoutList },
  { path: 'payouts/:id', Component: PayoutPage },
  { path: 'payouts/activity', Component: TransactionList },
  { path: 'payouts/rules', Component: RuleList },
  { path: 'findings/:id?', Component: FindingsInbox },
  { path: 'reports', Component: ReportsHome },
  { path: 'reports/aged-receivables', Component: AgedReceivables },
  { path: 'reports/recurring-revenue', Component: RecurringRevenue },
  { path: 'reports/tax', Component: TaxReport },
  { path: 'reports/trial-balance', Component: TrialBalance },
  { path: 'reports/ledger', Component: Ledger },
  { path: 'platform/organizations', Component: Organizations },
  { path: 'platform/admins', Component: PlatformAdmins },
  { path: 'platform/queues', Component: Queues },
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
      { path: 'people', Component: PeopleSettings },
      { path: 'keys', Component: KeySettings },
      { path: 'webhooks', Component: EndpointList },
      { path: 'webhooks/:id', Component: EndpointPage },
      { path: 'audit-log', Component: AuditLog },
      { path: 'jobs', Component: JobSettings },
      { path: 'subscription', Component: Subscription },
    ],
  },
];
