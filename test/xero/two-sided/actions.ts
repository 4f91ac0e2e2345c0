import type { Json } from '../../support/api.ts';
import { cents, line, type Office, standing } from '../support.ts';
import type { Dice } from './dice.ts';

export interface Scene {
  office: Office;
  dice: Dice;
}
/** Says what it acted on, or gives nothing if there was nothing to act on. */
type Action = (scene: Scene) => Promise<string | undefined>;

const someLines = (dice: Dice) =>
  Array.from({ length: dice.between(1, 3) }, () =>
    line(dice.between(300, 20_000), {
      tax_code: dice.pick(['NONE', 'OUTPUT2']),
      quantity: dice.pick([1, 1, 1.5, 3]),
    }),
  );

function onOneOf(
  list: (scene: Scene) => Promise<Json[]>,
  act: (scene: Scene, item: Json) => Promise<unknown>,
): Action {
  return async (scene) => {
    const item = scene.dice.pick(await list(scene));
    if (!item) return undefined;
    await act(scene, item);
    return item.number ?? item.InvoiceNumber ?? item.CreditNoteNumber ?? item.id ?? item.Reference ?? 'one';
  };
}

const ours =
  (path: string, keep = (_item: Json) => true) =>
  async ({ office }: Scene) =>
    (await office.org.list(path)).filter(keep);
const theirs =
  (list: string, keep = (_item: Json) => true) =>
  async ({ office }: Scene) =>
    standing((await office.books())[list])
      .filter(keep)
      .map((item) => ({ ...item, xero_id: item.InvoiceID }));

const unpaid = ours('/v1/invoices?status=unpaid');
const issued = ours('/v1/invoices', ({ status }) => status === 'open' || status === 'paid');
const received = ours('/v1/payments', ({ status }) => status === 'succeeded');
const due = theirs('Invoices', ({ AmountDue }) => AmountDue > 0);
const untouched = theirs('Invoices', ({ AmountDue, Total }) => AmountDue === Total);

const command =
  (verb: string, body = (_dice: Dice): Json => ({})) =>
  ({ office, dice }: Scene, { id }: Json) =>
    office.org.post(`/v1/invoices/${id}/${verb}`, body(dice));

export const issue: Action = async ({ office, dice }) => (await office.invoice(someLines(dice))).number;

/** Each with how often it is chosen. */
const OPERATOR: Record<string, [number, Action]> = {
  issues: [6, issue],
  'records a transfer on': [
    4,
    onOneOf(unpaid, ({ office, dice }, invoice) =>
      office.markPaid(invoice, dice.shareOf(invoice.amount_due_minor)),
    ),
  ],
  'records too much on': [
    1,
    onOneOf(unpaid, ({ office }, invoice) =>
      office.markPaid(invoice, invoice.amount_due_minor + 700, { keep_rest_as_credit: true }),
    ),
  ],
  'takes a card for': [2, onOneOf(unpaid, ({ office }, invoice) => office.payByCard(invoice))],
  voids: [
    2,
    onOneOf(
      unpaid,
      command('void', () => ({ reason: 'Mistake' })),
    ),
  ],
  'writes off': [1, onOneOf(unpaid, command('write-off'))],
  'applies credit to': [1, onOneOf(unpaid, command('apply-credit'))],
  adjusts: [
    3,
    onOneOf(
      issued,
      command('adjust', (dice) => ({ lines: someLines(dice), reason: 'Wrong' })),
    ),
  ],
  credits: [
    2,
    onOneOf(issued, ({ office, dice }, { id }) =>
      office.org.post('/v1/credit-notes', { invoice_id: id, lines: [line(dice.between(1, 300))] }),
    ),
  ],
  'voids the note': [
    1,
    onOneOf(ours('/v1/credit-notes'), ({ office }, { id }) => office.org.post(`/v1/credit-notes/${id}/void`)),
  ],
  deletes: [2, onOneOf(received, ({ office }, { id }) => office.org.delete(`/v1/payments/${id}`))],
  refunds: [
    2,
    onOneOf(received, ({ office, dice }, { id, amount_minor }) =>
      office.org.post(`/v1/payments/${id}/refund`, {
        amount_minor: dice.shareOf(amount_minor),
        reason: 'Goodwill',
      }),
    ),
  ],
};

const BOOKKEEPER: Record<string, [number, Action]> = {
  pays: [
    4,
    onOneOf(due, ({ office, dice }, invoice) =>
      office.payInXero(invoice, dice.shareOf(cents(invoice.AmountDue)) / 100, {
        Reference: `Statement line ${dice.between(1, 1e9)}`,
      }),
    ),
  ],
  credits: [
    2,
    onOneOf(due, ({ office, dice }, invoice) =>
      office.creditInXero(invoice, dice.shareOf(cents(invoice.AmountDue)) / 100),
    ),
  ],
  voids: [2, onOneOf(untouched, ({ office }, invoice) => office.voidInXero(invoice))],
  deletes: [2, onOneOf(theirs('Payments'), ({ office }, { PaymentID }) => office.deleteInXero(PaymentID))],
  'takes the credit off': [
    1,
    onOneOf(
      theirs('CreditNotes', ({ Allocations }) => Allocations?.length > 0),
      ({ office }, { CreditNoteID, Allocations }) =>
        office.org.xero.delete(`/CreditNotes/${CreditNoteID}/Allocations/${Allocations[0].AllocationID}`),
    ),
  ],
  renames: [
    1,
    onOneOf(theirs('Invoices'), ({ office }, { InvoiceID }) =>
      office.org.xero.post(`/Invoices/${InvoiceID}`, { Invoices: [{ Reference: 'Mine' }] }),
    ),
  ],
  reprices: [
    1,
    onOneOf(untouched, ({ office }, { InvoiceID }) => {
      const LineItems = [{ Description: 'Mine', Quantity: 1, UnitAmount: 77, AccountCode: '200' }];
      return office.org.xero.post(`/Invoices/${InvoiceID}`, { Invoices: [{ LineItems }] });
    }),
  ],
};

const ELSEWHERE: Record<string, [number, Action]> = {
  'expires the tokens': [1, ({ office }) => office.control('expire-tokens').then(() => 'now')],
  'pays out': [
    1,
    async ({ office: { fleet, org } }) =>
      (await fleet.stripe.post('/payouts', { account: org.stripeAccountId })).id,
  ],
};

export const ACTIONS = Object.entries({
  operator: OPERATOR,
  bookkeeper: BOOKKEEPER,
  provider: ELSEWHERE,
}).flatMap(([who, actions]) =>
  Object.entries(actions).flatMap(([verb, [weight, act]]) =>
    Array.from({ length: weight }, () => ({ name: `${who} ${verb}`, act })),
  ),
);
