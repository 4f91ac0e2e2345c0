import type { Json } from '../support/api.ts';
import type { Fleet, OrganizationOptions } from '../support/fleet.ts';

/** An organization, and its /v1/businesses API with each answer's `data` unwrapped. */
export async function openBusiness(fleet: Fleet, options?: OrganizationOptions) {
  const org = await fleet.createOrganization(options);
  const base = `/v1/businesses/${org.id}`;
  const post = async (path: string, body: Json) => (await org.post(`${base}/${path}`, body)).data;
  return {
    org,
    base,
    post,
    get: async (path: string) => (await org.get(`${base}/${path}`)).data,
    put: async (path: string, body: Json) => (await org.put(`${base}/${path}`, body)).data,
    /** An invoice `sale-NAME` of one line, paid by the payment `paid-NAME`. */
    sell: (name: string, amount: number, payment: Json = {}) =>
      post('invoices', {
        external_id: `sale-${name}`,
        sent_at: '2023-12-05T00:00:00Z',
        due_at: '2023-12-05T00:00:00Z',
        customer_external_id: 'walk-in',
        line_items: [{ description: 'One hour', quantity: 1, unit_price: amount, product: 'Studio' }],
        payments: [
          {
            external_id: `paid-${name}`,
            amount,
            fee: 0,
            processor: 'STRIPE',
            method: 'CREDIT_CARD',
            ...payment,
          },
        ],
      }),
  };
}
