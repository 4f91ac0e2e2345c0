import { eventually, type Json } from '../support/api.ts';
import type { Fleet } from '../support/fleet.ts';
import { Office, timeOn } from './support.ts';

/** An office on Xero's free tier, about to bill that many new companies 10.00 each. */
export async function crowded(fleet: Fleet, companies: number) {
  const office = await Office.open(fleet, { settings: { reminder_days: [] } });
  await office.control('switches', { day_limit: 1000 });
  const rows = Array.from({ length: companies }, (_, index) => `Firm ${index},,Pier,Desk,10.00,2026-07-01`);
  await office.org.post(
    '/v1/imports/memberships',
    ['company,email,location,plan,price,start_date', ...rows].join('\n'),
  );
  return {
    office,
    bill: () => office.org.post('/v1/billing-runs'),
    invoices: () => office.org.list('/v1/invoices'),
  };
}

export const payByHand = ({ org }: Office, { id }) =>
  org.post(`/v1/invoices/${id}/mark-paid`, { amount_minor: 1000, method: 'bank_transfer' });

/** Pays one every 80 seconds. Waiting for what is due is quicker than settling, and none shares a call by lagging. */
export async function trickle(office: Office, invoices: Json[]): Promise<void> {
  const { fleet } = office;
  const due = `select from jobs where organization_id = $1 and queue = 'xero-sync' and status = 'pending'
    and run_at < now() + (select clock_offset_ms + 500 from installation) * interval '1 ms'`;
  const start = await timeOn(fleet);
  for (const [index, invoice] of invoices.entries()) {
    await payByHand(office, invoice);
    await eventually(async () => (await fleet.sql(due, [office.org.id])).length === 0);
    await fleet.setClock(new Date(start + (index + 1) * 80_000));
  }
}
