import { balances, openFindings, refusal } from '../payouts/support.ts';
import { useFleet } from '../support/fleet.ts';
import { openBusiness } from './support.ts';

const fleet = useFleet({ now: '2031-03-03T10:05:00Z' });
const text = expect.any(String);
const STATE_TAX = { tax_account: { type: 'Tax_Name', name: 'STATE_TAX' }, amount: 218 };

const UNPAID = {
  external_id: '019234',
  sent_at: '2024-04-02T09:02:00Z',
  due_at: '2023-04-02T09:02:00Z',
  invoice_number: '1',
  customer_external_id: 'customer-7',
  line_items: [
    { product: 'Descaler', unit_price: 1299, quantity: 2, sales_taxes: [STATE_TAX] },
    { product: 'Call-out', unit_price: 25_000, quantity: 1 },
  ],
  additional_discount: 250,
};

test.concurrent('an unpaid invoice keeps its figures and its number, and makes its customer', async () => {
  const { org, post, get } = await openBusiness(fleet);
  const invoice = await post('invoices', UNPAID);
  const line = {
    id: text,
    invoice_id: invoice.id,
    account_identifier: null,
    description: null,
    discount_amount: 0,
  };
  expect(invoice).toEqual({
    type: 'Invoice',
    id: text,
    business_id: org.id,
    external_id: '019234',
    status: 'SENT',
    sent_at: '2024-04-02T09:02:00Z',
    due_at: '2023-04-02T09:02:00Z',
    paid_at: null,
    voided_at: null,
    invoice_number: '1',
    customer: {
      id: text,
      external_id: 'customer-7',
      individual_name: null,
      company_name: null,
      email: null,
      mobile_phone: null,
      office_phone: null,
      address_string: null,
      notes: null,
      status: 'ACTIVE',
    },
    currency: 'USD',
    line_items: [
      {
        ...line,
        product: 'Descaler',
        unit_price: 1299,
        quantity: '2.00',
        subtotal: 2598,
        sales_taxes_total: 218,
        sales_taxes: [STATE_TAX],
        total_amount: 2816,
      },
      {
        ...line,
        product: 'Call-out',
        unit_price: 25_000,
        quantity: '1.00',
        subtotal: 25_000,
        sales_taxes_total: 0,
        total_amount: 25_000,
      },
    ],
    subtotal: 27_598,
    additional_discount: 250,
    additional_sales_taxes_total: 0,
    tips: 0,
    tips_account: { type: 'StableName', stable_name: 'TIPS_REVENUE' },
    total_amount: 27_566,
    outstanding_balance: 27_566,
    payment_allocations: [],
    memo: null,
    imported_at: expect.stringMatching(/^2031-03-03T/),
    updated_at: null,
    transaction_tags: [],
  });
  expect(await post('invoices', { ...UNPAID, additional_discount: 0 })).toEqual(invoice);
  expect(await get(`invoices/${invoice.id}`)).toEqual(invoice);
  expect(await get('invoices')).toEqual([invoice]);
  expect(await org.get(`/v1/invoices/${invoice.id}`)).toMatchObject({
    number: '1',
    status: 'open',
    total_minor: 27_566,
  });
  expect(await balances(org)).toEqual({ ACCOUNTS_RECEIVABLE: 27_566, REVENUE: -27_348, TAX_PAYABLE: -218 });

  const lines = [{ description: 'Desk', unit_amount_minor: 100 }];
  expect((await org.post('/v1/invoices', { company_id: invoice.customer.id, lines })).number).toBe(
    'INV-000001',
  );
  expect(await get('invoices')).toHaveLength(1);
});

test.concurrent('an invoice sent with its payment is paid at once', async () => {
  const { org, post } = await openBusiness(fleet);
  const invoice = await post('invoices', {
    external_id: '234988',
    sent_at: '2024-05-12T14:13:07Z',
    due_at: '2024-06-12T14:13:07Z',
    invoice_number: '2',
    customer_external_id: 'customer-7',
    line_items: [
      { product: 'Descaler', unit_price: 1299, quantity: 1, sales_taxes: [{ amount: 114 }] },
      { product: 'Auger', unit_price: 18_000, quantity: 1 },
    ],
    additional_sales_taxes: [{ amount: 1291 }],
    payments: [{ external_id: '239872', method: 'CREDIT_CARD', amount: 20_704, processor: 'MY_PROCESSOR' }],
  });
  const tax_account = { type: 'AccountId', id: text };
  expect(invoice).toMatchObject({
    status: 'PAID',
    paid_at: invoice.imported_at,
    line_items: [
      {
        subtotal: 1299,
        sales_taxes_total: 114,
        sales_taxes: [{ tax_account, amount: 114 }],
        total_amount: 1413,
      },
      { subtotal: 18_000, total_amount: 18_000 },
    ],
    subtotal: 19_299,
    additional_discount: 0,
    additional_sales_taxes_total: 1291,
    additional_sales_taxes: [{ tax_account, amount: 1291 }],
    total_amount: 20_704,
    outstanding_balance: 0,
    payment_allocations: [{ invoice_id: invoice.id, payment_id: text, amount: 20_704, transaction_tags: [] }],
    updated_at: null,
  });
  expect(await balances(org)).toEqual({
    MY_PROCESSOR_CLEARING: 20_704,
    REVENUE: -19_299,
    TAX_PAYABLE: -1405,
  });
});

test.concurrent('tips, discounts and named accounts add up, and a full refund takes each back', async () => {
  const { org, post, get } = await openBusiness(fleet);
  const account_identifier = { type: 'StableName', stable_name: 'CAFE_SALES' };
  const invoice = await post('invoices', {
    external_id: 'till-1',
    customer_external_id: 'walk-in',
    line_items: [
      {
        product: 'Beans',
        unit_price: 333,
        quantity: 1.125,
        discount_amount: 75,
        account_identifier,
        sales_taxes: [{ amount: 30 }],
      },
    ],
    additional_discount: 100,
    additional_sales_taxes: [{ amount: 20 }],
    tips: 150,
    payments: [{ amount: 400, method: 'CASH' }],
  });
  // 333 x 1.125 = 374.625, so 375 - 75 - 100 + 30 + 20 + 150.
  expect(invoice).toMatchObject({
    status: 'PAID',
    subtotal: 375,
    additional_discount: 100,
    tips: 150,
    total_amount: 400,
  });
  expect(invoice.line_items).toMatchObject([
    { quantity: '1.125', discount_amount: 75, total_amount: 330, account_identifier },
  ]);
  expect(await balances(org)).toEqual({
    UNDEPOSITED_FUNDS: 400,
    CAFE_SALES: -200,
    TAX_PAYABLE: -50,
    TIPS_REVENUE: -150,
  });

  const body = { external_id: 'back-1', invoice_external_id: 'till-1' };
  const refund = await post('refunds', body);
  expect(refund).toMatchObject({ refunded_amount: 400, method: 'CASH' });
  expect(await post('refunds', body)).toEqual(refund);
  expect(await get('refunds')).toEqual([await get(`refunds/${refund.id}`)]);
  expect((await get(`invoices/${invoice.id}`)).status).toBe('REFUNDED');
  expect(await balances(org)).toEqual({});
});

test.concurrent('payments may come later, in parts or for several invoices, and too much becomes credit', async () => {
  const { org, post, get } = await openBusiness(fleet);
  const first = await post('invoices', UNPAID);
  await post('invoices', { ...UNPAID, external_id: 'second' });
  const part = {
    external_id: 'p1',
    invoice_id: first.id,
    amount: 7566,
    fee: 66,
    processor: 'TILL',
    method: 'CREDIT_CARD',
  };
  const payment = await post('invoices/payments', part);
  expect(await post('invoices/payments', part)).toEqual(payment);
  expect(await get(`invoices/payments/${payment.id}`)).toEqual(payment);
  expect(await get(`invoices/${first.id}`)).toMatchObject({
    status: 'PARTIALLY_PAID',
    outstanding_balance: 20_000,
  });

  const invoice_payments = [
    { invoice_external_id: '019234', amount: 20_000 },
    { invoice_external_id: 'second' },
  ];
  const both = await post('invoices/payments', { amount: 48_000, processor: 'TILL', invoice_payments });
  expect(both.allocations.map(({ amount }) => amount)).toEqual([20_000, 27_566]);
  expect(await get('invoices/payments')).toHaveLength(2);
  expect(await balances(org)).toMatchObject({
    TILL_CLEARING: 55_500,
    PROCESSING_FEES: 66,
    CUSTOMER_CREDIT: -434,
  });
  expect(await openFindings(org)).toEqual([['overpayment', 434]]);

  const refund = (body) => refusal(post('refunds', body));
  expect(await refund({ invoice_id: first.id })).toMatchObject({ status: 422, field: 'invoice_payment_id' });
  expect(await refund({ invoice_payment_id: payment.id, refunded_amount: 7567 })).toMatchObject({
    field: 'refunded_amount',
  });
});

test.concurrent.each([
  ['customer_external_id', { customer_external_id: undefined }],
  ['additional_discount', { additional_discount: 27_599 }],
  ['line_items[0].unit_price', { line_items: [{ unit_price: 12.5 }] }],
  [
    'line_items[0].discount_amount',
    { line_items: [{ unit_price: 5, discount_amount: 6 }], additional_discount: 0 },
  ],
  ['payments[1].external_id', { payments: [1, 2].map((amount) => ({ external_id: 'same', amount })) }],
  ['payments[0].fee', { payments: [{ amount: 10, fee: 11 }] }],
  ['tips_account', { tips: 1, tips_account: { type: 'AccountId', id: 'NOWHERE' } }],
])('a bad %s is named, and nothing is kept', async (field, change) => {
  const { org, post } = await openBusiness(fleet);
  expect(await refusal(post('invoices', { ...UNPAID, ...change }))).toMatchObject({ status: 422, field });
  expect([await org.list('/v1/invoices'), await org.list('/v1/companies')]).toEqual([[], []]);
});

test.concurrent('a key reaches only its own business', async () => {
  const [ours, theirs] = [await openBusiness(fleet), await openBusiness(fleet)];
  const { id } = await theirs.post('invoices', UNPAID);
  expect((await ours.org.request('POST', `${theirs.base}/invoices`, UNPAID)).status).toBe(404);
  expect((await ours.org.request('GET', `${theirs.base}/invoices`)).status).toBe(404);
  expect((await ours.org.request('GET', `${ours.base}/invoices/${id}`)).status).toBe(404);
});

test.concurrent('an imported invoice is not emailed or sent to Xero unless a setting says so', async () => {
  const { org, post } = await openBusiness(fleet, { connect: true, settings: { auto_send: true } });
  const email = `${org.id}@example.com`;
  await org.post('/v1/companies', { name: 'Kestrel Labs', email, external_id: 'customer-7' });
  expect((await post('invoices', UNPAID)).customer.company_name).toBe('Kestrel Labs');
  await fleet.settle();
  expect([await fleet.mail(email), (await org.xero.get('/Invoices')).Invoices]).toEqual([[], []]);

  await org.patch('/v1/settings', { send_imported_invoices: true });
  await post('invoices', { ...UNPAID, external_id: 'second', invoice_number: '2' });
  await fleet.settle();
  expect(await fleet.mail(email)).toHaveLength(1);
});
