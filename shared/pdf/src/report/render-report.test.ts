import { pagesOf } from '../../test/read-pdf.ts';
import { sampleReport } from '../../test/samples.ts';
import { renderReport } from './render-report.ts';

test('a report shows its figures, sections and every row, with the header on each page', async () => {
  const pages = pagesOf(await renderReport(sampleReport(80)));
  const text = pages.join('\n');
  expect(pages[0]).toContain('£48,210.50 £45,900.00 £1,000.00 80');
  expect(text.match(/5 Mar 2026 po_\d+ .* £12\.50/g)).toHaveLength(80);
  expect(text).toContain('Total £1,000.00');
  expect(text).toContain('Every invoice agrees.');
  const withRows = pages.filter((page) => page.includes('po_'));
  expect(withRows.length).toBeGreaterThan(2);
  for (const page of withRows) expect(page).toContain('Date Payout Likely cause Difference');
});

test('a wide table shrinks its type rather than break an amount', async () => {
  const columns = Array.from({ length: 8 }, () => ({ label: 'Due' }));
  const rows = [columns.map(() => ({ amount_minor: 1_234_567_890, currency: 'GBP' }))];
  const [page] = pagesOf(
    await renderReport({ ...sampleReport(), sections: [{ tables: [{ columns, rows }] }] }),
  );
  expect(page.match(/£12,345,678\.90/g)).toHaveLength(8);
});
