import { dateOrInstant } from './fields.ts';

test.each(['15/12/2026', '2026/12/15', '2026-12-14 10:00:00Z'])(
  '%s is told both ways to write a time',
  (text) => {
    expect(dateOrInstant.safeParse(text).error?.issues).toMatchObject([
      { message: expect.stringContaining('a date (YYYY-MM-DD) or an RFC 3339 instant') },
    ]);
  },
);
