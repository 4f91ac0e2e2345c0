import { setTimeout as sleep } from 'node:timers/promises';
import { figure, report } from '../support/report.ts';
import { withStand } from '../support/stand.ts';
import { residentServices } from '../support/usage.ts';

const IDLE_MS = 20_000;

export async function idleFleet(): Promise<void> {
  await withStand({}, async (stand) => {
    await (await stand.createOrganization()).post('/v1/sandbox/connect');
    await stand.settle();
    await sleep(IDLE_MS);
    const services = residentServices(stand);
    const total = services.reduce((sum, [, megabytes]) => sum + megabytes, 0);
    report({
      work: 'The idle fleet, resident, without PostgreSQL and Redis',
      ours: services.map(([name, megabytes]) => `${name} ${figure(megabytes)} MB`).join(', '),
      ratio: { value: total, unit: ' MB', target: { atMost: 700 } },
    });
  });
}
