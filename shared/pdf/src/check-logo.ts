import { crc32, inflateSync } from 'node:zlib';

export const LOGO_LIMITS = { bytes: 1024 * 1024, side: 4096, pixels: 4_000_000 } as const;

export interface LogoFacts {
  content_type: 'image/png' | 'image/jpeg';
  width: number;
  height: number;
}

export type LogoCheck = ({ ok: true } & LogoFacts) | { ok: false; reason: string };

const PNG_SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const PNG_PALETTE = 3;
const PNG_COLOR_TYPES: Record<number, { channels: number; depths: number[] }> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  [PNG_PALETTE]: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};
type Pass = [x: number, y: number, stepX: number, stepY: number];
const SINGLE_PASS: Pass[] = [[0, 0, 1, 1]];
const INTERLACED_PASSES: Pass[] = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

class Refusal extends Error {}

function need(
  condition: unknown,
  reason = 'The logo is damaged or cut short. Export it again.',
): asserts condition {
  if (!condition) throw new Refusal(reason);
}

function checkSize(width: number, height: number): void {
  need(width > 0 && height > 0);
  const { side, pixels } = LOGO_LIMITS;
  need(
    width <= side && height <= side && width * height <= pixels,
    `The logo is ${width} x ${height} pixels. The limit is ${side} on a side and ${pixels / 1e6} million in all.`,
  );
}

function pngChunks(file: Buffer): Map<string, Buffer[]> {
  const chunks = new Map<string, Buffer[]>();
  for (let at = PNG_SIGNATURE.length; !chunks.has('IEND'); ) {
    need(at + 12 <= file.length);
    const end = at + 8 + file.readUInt32BE(at);
    need(end + 4 <= file.length && crc32(file.subarray(at + 4, end)) === file.readUInt32BE(end));
    const type = file.toString('latin1', at + 4, at + 8);
    const ofType = chunks.get(type) ?? [];
    ofType.push(file.subarray(at + 8, end));
    chunks.set(type, ofType);
    at = end + 4;
  }
  return chunks;
}

function inflateUpTo(data: Buffer, length: number): Buffer | undefined {
  try {
    return inflateSync(data, { maxOutputLength: length });
  } catch {
    return undefined;
  }
}

function readPng(file: Buffer): LogoFacts {
  const chunks = pngChunks(file);
  const [header, secondHeader] = chunks.get('IHDR') ?? [];
  need(header?.length === 13 && !secondHeader);
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  checkSize(width, height);
  const [depth, colorType] = [header.readUInt8(8), header.readUInt8(9)];
  const format = PNG_COLOR_TYPES[colorType];
  need(format?.depths.includes(depth) && (colorType !== PNG_PALETTE || chunks.has('PLTE')));
  const rowLengths = (header[12] ? INTERLACED_PASSES : SINGLE_PASS).flatMap(([x, y, stepX, stepY]) => {
    const bits = Math.ceil((width - x) / stepX) * (format?.channels ?? 0) * depth;
    return bits > 0 ? Array<number>(Math.ceil((height - y) / stepY)).fill(1 + Math.ceil(bits / 8)) : [];
  });
  const length = rowLengths.reduce((sum, row) => sum + row, 0);
  const rows = inflateUpTo(Buffer.concat(chunks.get('IDAT') ?? []), length);
  need(rows?.length === length);
  let at = 0;
  for (const rowLength of rowLengths) {
    // Each row starts with one of five filter types.
    need(rows.readUInt8(at) <= 4);
    at += rowLength;
  }
  return { content_type: 'image/png', width, height };
}

function readJpeg(file: Buffer): LogoFacts {
  const [startOfScan, endOfImage] = [0xda, Buffer.from([0xff, 0xd9])];
  let facts: LogoFacts | undefined;
  for (let at = 2; ; at += 2 + file.readUInt16BE(at + 2)) {
    while (file[at] === 0xff && file[at + 1] === 0xff) at++;
    need(at + 10 <= file.length && file[at] === 0xff);
    const marker = file.readUInt8(at + 1);
    if (marker === startOfScan) {
      need(facts && file.includes(endOfImage, at));
      return facts;
    }
    // Baseline, extended and progressive frames: the kinds that every PDF viewer reads.
    if (marker >= 0xc0 && marker <= 0xc2) {
      need(!facts && file[at + 4] === 8 && [1, 3, 4].includes(file.readUInt8(at + 9)));
      facts = {
        content_type: 'image/jpeg',
        width: file.readUInt16BE(at + 7),
        height: file.readUInt16BE(at + 5),
      };
      checkSize(facts.width, facts.height);
    }
  }
}

/** Says whether these bytes can be printed as a logo, and if not, why, in words for the person uploading. */
export function checkLogo(bytes: Uint8Array): LogoCheck {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  try {
    need(file.length <= LOGO_LIMITS.bytes, `The logo is larger than ${LOGO_LIMITS.bytes / 1024 ** 2} MB.`);
    if (file.subarray(0, PNG_SIGNATURE.length).equals(PNG_SIGNATURE)) return { ok: true, ...readPng(file) };
    need(file[0] === 0xff && file[1] === 0xd8, 'The logo must be a PNG or JPEG image.');
    return { ok: true, ...readJpeg(file) };
  } catch (error) {
    if (error instanceof Refusal) return { ok: false, reason: error.message };
    throw error;
  }
}
