import { workOnXero } from '@tieout/contracts/xero';
import { handleBatch } from '@tieout/runtime';

export const work = handleBatch(workOnXero, 200, async () => {});
