import { PNG } from 'pngjs';
import { checkLogo } from '../check-logo.ts';

const MAX_WIDTH = 170;
export const LOGO_HEIGHT = 52;

/** pdfkit garbles some PNGs with a transparent colour or interlacing, so those are rewritten as plain RGBA. */
function plainPng(file: Buffer): Buffer {
  const interlaced = file[28] === 1;
  return interlaced || file.includes('tRNS') ? PNG.sync.write(PNG.sync.read(file), { filterType: 0 }) : file;
}

/** Draws the logo and says whether it could. A document goes out without a logo that cannot be read. */
export function drawLogo(pdf: PDFKit.PDFDocument, logo: Uint8Array, x: number, y: number): boolean {
  const check = checkLogo(logo);
  if (!check.ok) return false;
  try {
    const file = Buffer.from(logo);
    pdf.image(check.content_type === 'image/png' ? plainPng(file) : file, x, y, {
      fit: [MAX_WIDTH, LOGO_HEIGHT],
      valign: 'center',
    });
    return true;
  } catch {
    return false;
  }
}
