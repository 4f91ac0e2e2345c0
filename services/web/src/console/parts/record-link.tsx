import type { ReactNode } from 'react';
import { Link } from 'react-router';

const VIEW_BY_PREFIX: Record<string, string> = {
  inv: 'invoices',
  cn: 'credit-notes',
  qt: 'quotes',
  co: 'companies',
  pay: 'payments',
  po: 'payouts',
  fnd: 'findings',
  run: 'billing-runs',
  mem: 'companies/memberships',
  ref: 'payments/refunds',
  dsp: 'payments/disputes',
  bln: 'bank',
  rec: 'close',
  whe: 'settings/webhooks',
};

/** The console's view of a record, told from its id. */
export function pathOf(id: string): string | undefined {
  const view = VIEW_BY_PREFIX[id.split('_')[0] ?? ''];
  return view && `/${view}/${id}`;
}

export function RecordLink({ id, children = id }: { id: string; children?: ReactNode }) {
  const path = pathOf(id);
  return path ? <Link to={path}>{children}</Link> : children;
}
