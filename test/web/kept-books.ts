import { importLines, major, markPaid, payByCard, paymentOf, payOut } from '../close/support.ts';
import type { Json } from '../support/api.ts';
import type { Fleet, Organization } from '../support/fleet.ts';

export const STARTER = 'price_sandbox_starter';
export const GROWTH = 'price_sandbox_growth';

const MEMBERS = `company,email,location,plan,price,start_date,tax_code,quantity
Alder Studio,accounts@alder.example,Quay,Fixed desk,300.00,2031-03-01,GST,2
Brine Labs,ap@brine.example,Quay,Private office,1200.00,2031-03-01,GST,1
Cove Design,hello@cove.example,Mill,Hot desk,150.00,2031-03-01,GST,1
Drift Legal,billing@drift.example,Mill,Private office,1200.00,2031-03-01,GST,2
Ember Films,pay@ember.example,Quay,Fixed desk,300.00,2031-03-01,GST,1`;

export type Books = Awaited<ReturnType<typeof keepBooks>>;

async function subscribe(fleet: Fleet, org: Organization): Promise<void> {
  const { checkout_session_id } = await org.post('/v1/subscription', { price_id: STARTER });
  await fleet.stripe.post(`/checkout/${checkout_session_id}/complete`);
  await fleet.settle();
}

/**
 * March, seen from April. Three companies paid by card, and one of those payments was lost in a dispute. Left for the operator: that
 * dispute, a till's charge in suspense, and three bank lines that name nothing.
 */
export async function keepBooks(fleet: Fleet) {
  const org = await fleet.createOrganization({ connect: true, tax_rates: [{ code: 'GST', percent: 10 }] });
  await fleet.xero.post('/switches', { minute_limit: 100_000 });
  await subscribe(fleet, org);
  await org.patch('/v1/settings', { locale: 'en-US', email: 'accounts@harbour.example' });
  await org.post('/v1/imports/memberships', MEMBERS);
  await org.post('/v1/billing-runs', { as_of: '2031-03-01' });
  const invoices = await org.list('/v1/invoices');
  const [alder, brine, cove, drift, ember] = invoices.sort((a, b) =>
    a.company_name.localeCompare(b.company_name),
  );
  const company_id = alder.company_id;
  await Promise.all([alder, brine, cove].map((invoice) => payByCard(fleet, org, invoice)));
  const setup = await org.post('/v1/payment-methods/setup', { company_id });
  await fleet.stripe.post(`/checkout/${setup.checkout_session_id}/complete`);
  await fleet.stripe.post('/charges', { account: org.stripeAccountId, amount: 3150 });
  await org.post(`/v1/invoices/${ember.id}/send`);
  const deposit = await org.post('/v1/invoices', {
    company_id,
    lines: [{ description: 'Key deposit', kind: 'deposit', unit_amount_minor: 5000 }],
  });
  await markPaid(org, deposit, 5000, { method: 'cash' });
  await fleet.settle();

  const payments: Json[] = await Promise.all([alder, cove].map((invoice) => paymentOf(org, invoice)));
  const dispute = await fleet.stripe.post('/disputes', { charge: payments[1].stripe_charge_id });
  await fleet.stripe.post(`/disputes/${dispute.id}/close`, { status: 'lost' });
  const payout = await payOut(fleet, org);
  await fleet.settle();
  await fleet.setClock('2031-04-01T09:00:00Z');
  await fleet.settle();
  await importLines(org, [
    ['2031-03-01', 'RENT', '-4200.00'],
    [payout.arrives, 'STRIPE PAYOUT', major(payout.amount)],
    ['2031-03-20', 'INTEREST', '1.25'],
    ['2031-03-24', 'TRANSFER 77120', '2640.00'],
  ]);
  await fleet.settle();
  return { org, company_id, payment: payments[0], drift, ember, deposit };
}
