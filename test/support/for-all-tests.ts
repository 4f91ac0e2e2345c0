const SET_UP_LIMIT_MS = 240_000;

/** Opens something before a file's tests and closes it after. The result stands in for it inside tests and hooks. */
export function forAllTests<T extends object>(
  open: () => Promise<T>,
  close: (opened: T) => Promise<unknown>,
): T {
  const standIn = {} as T;
  let opened: T | undefined;
  beforeAll(async () => {
    opened = await open();
    Object.setPrototypeOf(standIn, opened);
  }, SET_UP_LIMIT_MS);
  afterAll(async () => {
    if (opened) await close(opened);
  }, SET_UP_LIMIT_MS);
  return standIn;
}
