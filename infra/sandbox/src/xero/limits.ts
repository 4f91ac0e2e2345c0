import type { Reply } from './api/call.ts';
import type { Organisation } from './books/tenant.ts';
import type { Switches } from './switches.ts';

const APP_MINUTE_LIMIT = 10_000;
const LENGTHS_MS = { minute: 60_000, day: 86_400_000, appminute: 60_000 };
const HEADERS = {
  day: 'X-DayLimit-Remaining',
  minute: 'X-MinLimit-Remaining',
  appminute: 'X-AppMinLimit-Remaining',
};
type WindowName = keyof typeof LENGTHS_MS;
export type Windows = Map<string, { endsAt: number; used: number }>;

/** Fixed windows on the simulated clock. A tenant's windows are counted from when it was made. */
export class Limits {
  private readonly inFlight = new Map<string, number>();

  constructor(readonly windows: Windows = new Map()) {}

  window(name: WindowName, { id, createdAt }: Organisation, now: number) {
    const [key, origin] = name === 'appminute' ? [name, 0] : [`${name}/${id}`, createdAt];
    const length = LENGTHS_MS[name];
    const known = this.windows.get(key);
    if (known && now < known.endsAt) return known;
    const fresh = { endsAt: now + length - ((now - origin) % length), used: 0 };
    this.windows.set(key, fresh);
    return fresh;
  }

  /** Unless there is a refusal, the call counts and holds a slot until `release`. */
  admit(organisation: Organisation, switches: Switches, now: number) {
    const allowed = { day: switches.day_limit, minute: switches.minute_limit, appminute: APP_MINUTE_LIMIT };
    const names = Object.keys(HEADERS) as WindowName[];
    const windows = names.map((name) => ({ name, window: this.window(name, organisation, now) }));
    const full = windows.find(({ name, window }) => window.used >= allowed[name]);
    const running = this.inFlight.get(organisation.id) ?? 0;
    let refusal: Reply | undefined;
    if (full) {
      const wait = String(Math.ceil((full.window.endsAt - now) / 1000));
      refusal = { status: 429, headers: { 'X-Rate-Limit-Problem': full.name, 'Retry-After': wait } };
    } else if (running >= switches.concurrent_limit) {
      const wait = switches.concurrent_retry_after && { 'Retry-After': '1' };
      refusal = { status: 429, headers: { 'X-Rate-Limit-Problem': 'concurrent', ...wait } };
    } else {
      for (const { window } of windows) window.used++;
      this.inFlight.set(organisation.id, running + 1);
    }
    const left = windows.map(({ name, window }) => [
      HEADERS[name],
      String(Math.max(allowed[name] - window.used, 0)),
    ]);
    return { refusal, headers: Object.fromEntries(left) as Record<string, string> };
  }

  release({ id }: Organisation): void {
    this.inFlight.set(id, (this.inFlight.get(id) ?? 1) - 1);
  }
}
