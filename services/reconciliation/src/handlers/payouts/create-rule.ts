import { createClassificationRule } from '@tieout/contracts/payouts';
import { findRows, handleCommand, requireRow, transact } from '@tieout/runtime';
import { classificationRuleView } from '@tieout/views/payout';
import { sql } from 'kysely';
import { checkClassification } from './check-classification.ts';
import { placeAgain } from './place-again.ts';

export const createRule = handleCommand(createClassificationRule, async (job, input) => {
  const id = job.id.replace(/^[a-z]+_/, 'rul_');
  await transact(job, async (tx) => {
    if ((await findRows(tx, 'classification_rules', [id])).length > 0) return;
    await checkClassification(tx, input);
    const { new_account: _opened, ...rule } = input;
    await tx.insert('classification_rules', [{ ...rule, id, created_at: tx.now }]);
    tx.audit({ action: createClassificationRule.name, object_id: id, after: rule });
  });
  await placeAgain(job, sql`kind = 'unclassified'`);
  const { classified } = await job.db
    .selectFrom('balance_transactions')
    .select((rows) => rows.fn.countAll<number>().as('classified'))
    .where('rule_id', '=', id)
    .executeTakeFirstOrThrow();
  return { ...classificationRuleView(await requireRow(job, 'classification_rules', id)), classified };
});
