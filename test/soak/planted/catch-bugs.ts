import { removeFolder, temporaryFolder } from '../../support/servers.ts';
import { faultRun, type Plan } from '../run.ts';
import { BUGS } from './bugs.ts';
import { buildWith } from './plant.ts';

async function isCaught(name: string, plan: Plan): Promise<boolean> {
  const bug = BUGS[name];
  const root = temporaryFolder();
  try {
    await buildWith(bug, root);
    const operations = plan.operations * (bug.longer ?? 1);
    const { violations } = await faultRun({ only: bug.only, ...plan, operations }, { root });
    const found = violations[bug.breaks];
    console.log(`${found.length > 0 ? 'caught' : 'MISSED'}  ${name}: ${bug.does}`);
    if (found.length > 0) console.log(`          ${bug.breaks}, ${found.length} in all. ${found[0]}`);
    return found.length > 0;
  } finally {
    removeFolder(root);
  }
}

/** Plants the named bugs, or all, one at a time. True if each broke the invariant that it should. */
export async function catchPlantedBugs(named: string, plan: Plan): Promise<boolean> {
  const names = named === 'all' ? Object.keys(BUGS) : named.split(',');
  const unknown = names.find((name) => !Object.hasOwn(BUGS, name));
  if (unknown !== undefined)
    throw new Error(
      `--plant: there is no bug "${unknown}". Give all, or some of ${Object.keys(BUGS).join(', ')}`,
    );
  let caught = 0;
  for (const name of names) caught += Number(await isCaught(name, plan));
  console.log(`${caught} of ${names.length} planted bugs were caught.`);
  return caught === names.length;
}
