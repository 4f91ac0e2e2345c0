import { probeOf } from '@tieout/contracts/doctor';
import { handleGlobalCommand } from '@tieout/runtime';

export const probe = handleGlobalCommand(probeOf('reconciliation'), async () => ({ checks: [] }));
