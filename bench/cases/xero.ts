import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { ApiClient } from '../../infra/cli/src/api/client.ts';
import type { Link } from '../support/charges.ts';
import { median, timed } from '../support/measure.ts';
import { billMonth, expectedTotal, importMembers } from '../support/members.ts';
import { count, report, seconds } from '../support/report.ts';
import { withStand } from '../support/stand.ts';

const INVOICES = 1000;
const PAYMENTS = 5;
const A_MINUTE_MS = 60_000;

interface XeroInvoices {
  Invoices: { Total: number; Status: string }[];
}

export async function xero(): Promise<void> {
  await withStand({}, async (stand) => {
    const org = await stand.createOrganization();
    const link = await org.post<Link>('/v1/sandbox/connect');
    const simulator = new ApiClient(`${stand.sandbox.xero}/_sandbox`);
    const books = new ApiClient(`${stand.sandbox.xero}/api.xro/2.0`, link.xero_access_token, {
      'xero-tenant-id': link.xero_tenant_id,
      accept: 'application/json',
    });
    const calls = async () => (await simulator.get<{ requests: number }>('/stats')).requests;
    const inXero = async () => (await books.get<XeroInvoices>('/Invoices')).Invoices;
    await importMembers(org, INVOICES);
    await stand.settle();

    const before = await calls();
    const pushing = await timed(async () => {
      await billMonth(org);
      while ((await inXero()).length < INVOICES) await sleep(500);
      await stand.settle();
    });
    const cents = (await inXero()).reduce((sum, { Total }) => sum + Math.round(Total * 100), 0);
    assert.equal(cents, expectedTotal(INVOICES));
    const ours = `${(await calls()) - before} calls, in ${seconds(pushing.seconds)}`;
    report({ work: `${count(INVOICES)} new invoices and their contacts, into Xero`, ours });

    // The push has spent much of this minute's allowance.
    await sleep(A_MINUTE_MS);
    const waits: number[] = [];
    const { data } = await org.get<{ data: { id: string; xero_id: string }[] }>(
      `/v1/invoices?limit=${PAYMENTS}`,
    );
    for (const { id, xero_id } of data) {
      const checkout = await org.post<{ checkout_session_id: string }>(`/v1/invoices/${id}/pay`);
      const status = async () => (await books.get<XeroInvoices>(`/Invoices/${xero_id}`)).Invoices[0]?.Status;
      const paying = await timed(async () => {
        await stand.stripe.post(`/checkout/${checkout.checkout_session_id}/complete`);
        while ((await status()) !== 'PAID') await sleep(20);
      });
      waits.push(paying.seconds);
      await stand.settle();
    }
    report({
      work: 'From paying at Stripe to the invoice showing paid in Xero',
      ours: `${seconds(median(waits))}, the median of ${PAYMENTS} (slowest ${seconds(Math.max(...waits))})`,
    });
  });
}
