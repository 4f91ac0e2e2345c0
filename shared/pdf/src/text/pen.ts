import type { Face } from './fonts.ts';
import type { Line } from './set-text.ts';
import type { ShapedGlyph } from './shape.ts';

/** The parts of fontkit's subset that its published types leave out. */
interface GlyphSubset {
  glyphs: number[];
  encode(): Uint8Array;
}

const BASELINE = 0.74;

/**
 * Stands in for a font inside one PDF. pdfkit would shape text again, left to right, and keep one meaning
 * for each glyph. This hands it glyphs that are already shaped, with a code for each glyph and meaning.
 */
function embeddable(face: Face, currentGlyphs: () => ShapedGlyph[]): object {
  const subset = face.font.createSubset() as unknown as GlyphSubset;
  const codes = new Map<string, number>();
  const codeOf = (glyph: ShapedGlyph): number => {
    const key = `${glyph.id} ${glyph.codePoints}`;
    const code = codes.get(key) ?? subset.glyphs.push(glyph.id) - 1;
    codes.set(key, code);
    return code;
  };
  const overrides: Record<PropertyKey, unknown> = {
    postscriptName: face.name,
    createSubset: () => ({ includeGlyph: (code: number) => code, encode: () => subset.encode() }),
    layout: () => ({
      glyphs: currentGlyphs().map((glyph) => ({
        id: codeOf(glyph),
        advanceWidth: glyph.advanceWidth,
        codePoints: glyph.codePoints,
      })),
      positions: currentGlyphs().map(({ xAdvance, xOffset, yOffset }) => ({ xAdvance, xOffset, yOffset })),
      advanceWidth: 0,
    }),
  };
  return new Proxy(face.font, {
    get(font, key) {
      const value = overrides[key] ?? Reflect.get(font, key);
      return typeof value === 'function' ? value.bind(font) : value;
    },
  });
}

/** Draws set lines into one PDF, embedding each face on first use. */
export class Pen {
  private readonly registered = new Set<Face>();
  private glyphs: ShapedGlyph[] = [];

  constructor(private readonly pdf: PDFKit.PDFDocument) {}

  draw(line: Line, left: number, top: number): void {
    const { size, color } = line.style;
    let x = left;
    this.pdf.fillColor(color);
    for (const { face, glyphs, width } of line.runs) {
      if (!this.registered.has(face)) {
        this.pdf.registerFont(face.name, embeddable(face, () => this.glyphs) as PDFKit.Mixins.PDFFontSource);
        this.registered.add(face);
      }
      this.glyphs = glyphs;
      // The text is a placeholder for the glyphs. Naming features turns off pdfkit's cache of words.
      this.pdf.font(face.name, size).text('-', x, top + line.height * BASELINE, {
        lineBreak: false,
        baseline: 'alphabetic',
        features: [],
      });
      x += width * size;
    }
  }
}
