import type { Json } from '../../support/api.ts';
import type { Story, Visit } from './business.ts';
import { someCompany } from './members.ts';
import { raiseInvoice, someInvoice, someLines, somePayment } from './operator.ts';

const GOOD_CARD = '4242424242424242';
const AT_CHECKOUT: [number, object][] = [
  [80, { card: GOOD_CARD }],
  [5, { card: '4000000000000002' }], // declined
  [3, { card: '4000000000005126' }], // its refunds fail
  [3, { card: '4000000000007726' }], // its refunds are slow
  [1, { card: '4000000000000259' }], // disputed at once
  [3, { method: 'bank_debit' }],
  [1, { method: 'failing_bank_debit' }],
  [4, { on_expire: true }],
];
const TO_SAVE: [number, string][] = [
  [8, GOOD_CARD],
  [1, '4000000000000341'], // declines once saved
  [1, '4000002760003184'], // always needs the payer
];

/** Some payers walk away, and many never come back to the success page. */
async function checkOut(visit: Visit, opened: Json): Promise<void> {
  const { random } = visit;
  const checkout_session_id = opened?.checkout_session_id;
  if (!checkout_session_id || random.chance(0.08)) return;
  await visit.outside('stripe', `/checkout/${checkout_session_id}/complete`, random.weighted(AT_CHECKOUT));
  if (random.chance(0.4))
    await visit.write('payment.verify', 'POST /v1/payments/verify', { checkout_session_id });
}

async function pay(visit: Visit, { id }: Json): Promise<void> {
  const press = async () => checkOut(visit, await visit.write('invoice.pay', `POST /v1/invoices/${id}/pay`));
  // Two people at one company can pay the same invoice at the same moment.
  await Promise.all(visit.random.chance(0.15) ? [press(), press()] : [press()]);
  await visit.read(`/v1/invoices/${id}`);
}

const payTwoAtOnce: Story = async (visit) => {
  const first = await someInvoice(visit);
  const invoice_ids = [first.id, (await raiseInvoice(visit, first.company_id)).id];
  await checkOut(visit, await visit.write('invoices.pay', 'POST /v1/invoices/pay', { invoice_ids }));
};

const saveCardAndPay: Story = async (visit) => {
  const { id: company_id } = await someCompany(visit);
  const opened = await visit.write('card.set-up', 'POST /v1/payment-methods/setup', { company_id });
  if (!opened) return;
  const { checkout_session_id } = opened;
  const card = visit.random.weighted(TO_SAVE);
  await visit.outside('stripe', `/checkout/${checkout_session_id}/complete`, { card });
  await visit.write('card.verify', 'POST /v1/payment-methods/verify', { checkout_session_id });
  await pay(visit, await raiseInvoice(visit, company_id));
};

const book: Story = async (visit) => {
  const { id: company_id } = await someCompany(visit);
  const body = (reference) => ({ company_id, reference, lines: someLines(visit) });
  const booking = await visit.write('booking.create', 'POST /v1/bookings', body);
  if (!booking) return;
  const cancel = () => visit.write('booking.cancel', `POST /v1/bookings/${booking.id}/cancel`);
  await Promise.all([checkOut(visit, booking), visit.random.chance(0.2) && cancel()]);
};

const dispute: Story = async (visit) => {
  const charge = (await somePayment(visit))?.stripe_charge_id;
  const opened = charge && (await visit.outside('stripe', '/disputes', { charge }));
  if (opened && visit.random.chance(0.8))
    await visit.outside('stripe', `/disputes/${opened.id}/close`, {
      status: visit.random.pick(['won', 'lost']),
    });
  const { data } = await visit.read('/v1/disputes?status=lost&limit=5');
  const lost = data.find(({ outcome }) => !outcome);
  const outcome = visit.random.pick(['owed_again', 'bad_debt']);
  if (lost) await visit.write('dispute.resolve', `POST /v1/disputes/${lost.id}/resolve`, { outcome });
};

const refundInDashboard: Story = async (visit) => {
  const charge = (await somePayment(visit))?.stripe_charge_id;
  if (charge) await visit.outside('stripe', '/refunds', { charge, amount: visit.random.int(50, 900) });
};

export const PAYER_STORIES: [number, Story][] = [
  [7, async (visit) => pay(visit, await someInvoice(visit))],
  [0.7, payTwoAtOnce],
  [1.5, saveCardAndPay],
  [0.8, book],
  [0.5, dispute],
  [0.5, refundInDashboard],
  [0.5, (visit) => visit.outside('stripe', '/payouts', { account: visit.business.api.stripeAccountId })],
];
