import { eventually } from '../../support/api.ts';
import type { Fleet } from '../../support/fleet.ts';

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;
/** The months that follow hold a short February and two changes of daylight saving time. */
export const START = '2031-01-20T09:00:00Z';

/** The fleet's clock, as far as the driver has moved it. */
export class Calendar {
  private now = Date.parse(START);

  constructor(private readonly fleet: Fleet) {}

  get daysPassed(): number {
    return (this.now - Date.parse(START)) / DAY_MS;
  }

  /** The local date, `days` from now. */
  date(timeZone: string, days = 0): string {
    return new Date(this.now + days * DAY_MS).toLocaleDateString('en-CA', { timeZone });
  }

  async pass(ms: number): Promise<void> {
    const target = new Date(this.now + ms);
    await eventually(() => this.fleet.setClock(target).then(() => true), 180_000);
    this.now = target.getTime();
  }
}
