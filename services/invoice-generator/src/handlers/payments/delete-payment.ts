import { lockPayment, reversePayment } from '@tieout/books';
import { deletePayment } from '@tieout/contracts/payment-records';
import { handleCommand } from '@tieout/runtime';
import { viewPayment } from '@tieout/views';

export const handler = handleCommand(deletePayment, (job, { id }) =>
  job.commit(async (tx) => {
    const payment = await lockPayment(tx, id);
    const { currency, amount_minor, method, reference, allocations } = await viewPayment(tx, id);
    await reversePayment(tx, payment, 'operator');
    const before = { currency, amount_minor, method, reference, allocations };
    tx.audit({ action: deletePayment.name, object_id: id, before });
    return viewPayment(tx, id);
  }),
);
