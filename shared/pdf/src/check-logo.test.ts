import { execFileSync } from 'node:child_process';
import { poppler } from '../test/read-pdf.ts';
import { sampleInvoice, sampleLogo } from '../test/samples.ts';
import { checkLogo, LOGO_LIMITS } from './check-logo.ts';
import { renderDocument } from './document/render-document.ts';

let jpeg: Buffer;
beforeAll(async () => {
  const input = await renderDocument(sampleInvoice());
  jpeg = execFileSync('pdftoppm', ['-jpeg', '-W', '60', '-H', '40', '-'], { input });
});

test('PNG and JPEG logos are accepted with their size', async () => {
  expect(checkLogo(sampleLogo())).toEqual({ ok: true, content_type: 'image/png', width: 240, height: 180 });
  expect(checkLogo(jpeg)).toEqual({ ok: true, content_type: 'image/jpeg', width: 60, height: 40 });
  const pdf = await renderDocument(sampleInvoice({ logo: jpeg }));
  expect(poppler('pdfimages', ['-list', '-'], pdf)).toMatch(/image +60 +40 .* jpeg/);
});

test('a file cut short anywhere is refused', () => {
  for (const file of [sampleLogo(24, 18), jpeg]) {
    for (let length = 0; length < file.length; length++)
      expect(checkLogo(file.subarray(0, length)).ok).toBe(false);
  }
});

test('a PNG with any byte changed is refused', () => {
  const file = sampleLogo(24, 18);
  for (let at = 0; at < file.length; at++) expect(checkLogo(file.with(at, file[at] ^ 1)).ok).toBe(false);
});

test.each([
  ['must be a PNG or JPEG', Buffer.from('GIF89a')],
  ['larger than 1 MB', Buffer.alloc(LOGO_LIMITS.bytes + 1)],
  ['4097 x 1 pixels', sampleLogo(4097, 1)],
])('a refusal says: %s', (reason, bytes) => {
  expect(checkLogo(bytes)).toEqual({ ok: false, reason: expect.stringContaining(reason) });
});
