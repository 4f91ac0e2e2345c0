import { LIMITS } from '@tieout/contracts/limits';

const MIB = 1024 * 1024;

export const FILE_LIMITS = {
  bytes: LIMITS.uploadBytes,
  unpackedBytes: 512 * MIB,
  /** A workbook's shared text is the one part that is held in memory. */
  sharedTextBytes: 100 * MIB,
  sharedTexts: 5_000_000,
  zipEntries: 5_000,
  sheets: 100,
  rows: 1_048_576,
  columns: 500,
  cellLength: 32_767,
  rowBytes: MIB,
  rowsAboveHeader: 100,
  nesting: 64,
  statementLines: 200_000,
  problemsListed: 200,
} as const;

export const inMib = (bytes: number) => `${bytes / MIB} MiB`;
