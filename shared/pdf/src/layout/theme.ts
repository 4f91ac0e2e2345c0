import type { TextStyle } from '../text/set-text.ts';
import type { ReportTone } from '../types.ts';

export const INK = '#1b2230';
export const WHITE = '#ffffff';
export const RULE = '#e1e4ea';
const MUTED = '#5f6877';
const DEFAULT_BRAND = '#1f4e79';

export const TONES: Record<ReportTone, string> = {
  good: '#17703f',
  warning: '#96590a',
  bad: '#b3261e',
  neutral: MUTED,
};

export const STYLES = {
  body: { size: 9, color: INK },
  strong: { size: 9, color: INK, bold: true },
  muted: { size: 9, color: MUTED },
  small: { size: 7.8, color: MUTED },
  label: { size: 7.8, color: MUTED, bold: true },
  name: { size: 10.5, color: INK, bold: true },
  heading: { size: 12, color: INK, bold: true },
} satisfies Record<string, TextStyle>;

export interface Palette {
  brand: string;
  /** The brand colour, darkened if need be until it reads well on white, and white on it. */
  accent: string;
  wash: string;
}

const channelsOf = (color: string) => [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));

/** Moves each channel a share of the way to a grey level: 0 darkens, 255 lightens. */
function blend(color: string, level: number, share: number): string {
  const channels = channelsOf(color).map((channel) => Math.round(channel + (level - channel) * share));
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}

export const washOf = (color: string, strength = 0.07): string => blend(color, 255, 1 - strength);

/** The WCAG contrast ratio against white. */
function contrastOf(color: string): number {
  const [red = 0, green = 0, blue = 0] = channelsOf(color).map((channel) =>
    channel <= 10 ? channel / 255 / 12.92 : ((channel / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 1.05 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05);
}

export function paletteOf(brandColor?: string | null, leastContrast = 4.5): Palette {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(brandColor?.trim() ?? '')?.[1];
  const brand = digits ? `#${digits.length === 3 ? digits.replace(/./g, '$&$&') : digits}` : DEFAULT_BRAND;
  let accent = brand;
  while (contrastOf(accent) < leastContrast) accent = blend(accent, 0, 0.08);
  return { brand, accent, wash: washOf(accent) };
}
