import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError } from '../support/api.ts';
import { useFleet } from '../support/fleet.ts';
import { seeds } from '../support/seeds.ts';
import { NOW, Office } from './support.ts';
import { ACTIONS, issue, type Scene } from './two-sided/actions.ts';
import { unexplained } from './two-sided/compare.ts';
import { Dice } from './two-sided/dice.ts';

/** A seed fixes the choices, though not how they interleave with the workers. */
const SEEDS = seeds([1, 2, 3, 4]);
const STEPS = 50;

const fleet = useFleet({ now: NOW });

const UNSURE = {
  modified_since_inclusive: [true, false],
  not_modified_304: [true, false],
  date_offsets: [true, false],
  failed_item_id: ['zero', 'missing', 'real'],
  payment_delete_bumps: ['both', 'payment', 'invoice'],
  reuse_dead_numbers: [true, false],
  ties: ['away_from_zero', 'even', 'up'],
  paid_amount_edits: ['refuse', 'ignore'],
  excess_allocation: ['refuse', 'cap'],
  payment_webhooks: [true, false],
  payment_fires_invoice_update: [true, false],
};
const FAULTS = {
  lost_reply_rate: 0.08,
  rate_limit_rate: 0.02,
  half_saved_rate: 0.08,
  error_rate: 0.04,
  garbled_reply_rate: 0.03,
};

async function play(scene: Scene, actions: typeof ACTIONS): Promise<string[]> {
  const { office, dice } = scene;
  const story: string[] = [];
  for (let step = 0; step < STEPS; step++) {
    const { name, act } = dice.pick(actions);
    const outcome = await act(scene).catch((error) => {
      if (!(error instanceof ApiError && [400, 404, 409, 422].includes(error.status))) throw error;
    });
    if (outcome) story.push(`${name} ${outcome}`);
    // The operator is quicker than the sync, and the bookkeeper would seldom find anything to act on.
    if (dice.chance(0.25)) await sleep(150);
    if (dice.chance(0.1)) await office.faults({ webhooks: dice.pick(['normal', 'drop', 'duplicate']) });
  }
  return story;
}

test.concurrent.each(SEEDS)(
  'each document ends equal on both sides or named in a finding, and none is doubled (seed %i)',
  async (seed) => {
    const scene = { office: await Office.open(fleet), dice: new Dice(seed) };
    const { office, dice } = scene;
    const switches = Object.entries(UNSURE).map(([name, values]) => [name, dice.pick<unknown>(values)]);
    await office.control('switches', { minute_limit: 1000, ...Object.fromEntries(switches) });
    for (let count = 0; count < 4; count++) await issue(scene);
    await office.faults({ ...FAULTS, seed });
    // With no bookkeeper there is nothing to disagree about, so faults alone must give no finding.
    const isAlone = seed % 4 === 0;
    const story = await play(
      scene,
      ACTIONS.filter(({ name }) => !(isAlone && name.startsWith('bookkeeper'))),
    );
    await office.faults({});
    await office.catchUp();
    await office.sweep();
    await office.catchUp();

    const faults = await unexplained(scene);
    if (isAlone) faults.push(...(await office.findings()).map(({ message }) => message));
    expect(faults.length > 0 ? [...faults, ...story] : []).toEqual([]);
    expect(story.length).toBeGreaterThan(STEPS / 4);
  },
  600_000,
);
