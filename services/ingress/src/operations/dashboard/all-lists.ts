import { JOB_LISTS } from './job-lists.ts';
import { OUTBOUND_LISTS } from './outbound-lists.ts';

/** Workers come first, so that resuming all reaches each before what it sends. */
export const WORK_LISTS = [...JOB_LISTS, ...OUTBOUND_LISTS];
