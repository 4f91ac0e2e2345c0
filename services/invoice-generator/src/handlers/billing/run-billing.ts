import { runBilling } from '@tieout/contracts/billing-runs';
import { handleCommand, requireRow } from '@tieout/runtime';
import { conductRun } from '../../billing/conduct-run.ts';
import { previewRun } from '../../billing/preview-run.ts';

export const handler = handleCommand(runBilling, async (job, { as_of, dry_run, company_id, ...paging }) => {
  if (company_id) await requireRow(job, 'companies', company_id, 'company_id');
  const request = { as_of: as_of ?? job.today, trigger: 'manual', company_id } as const;
  return dry_run ? previewRun(job, request, paging) : conductRun(job, request);
});
