/** Input past any of these is refused. They are listed for users in docs/limits.md. */
export const LIMITS = {
  bodyBytes: 2 * 1024 * 1024,
  uploadBytes: 64 * 1024 * 1024,
  nesting: 16,
  linesPerDocument: 1000,
  pageSize: 500,
  quantity: 1_000_000_000,
  earliestDate: '1970-01-01',
  latestDate: '2199-12-31',
  waitSeconds: 600,
} as const;
