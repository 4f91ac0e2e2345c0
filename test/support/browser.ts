import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CHROMIUM, requireProgram } from '@tieout/local/programs';
import { type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { forAllTests } from './for-all-tests.ts';

const AXE = readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8');
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
];
const OWN_HOSTS = ['127.0.0.1', 'localhost'];
/** Playwright's `route` could refuse other hosts too, but it turns off the browser's cache. */
const NO_OTHER_HOST = [
  '--no-proxy-server',
  `--host-resolver-rules=MAP * ~NOTFOUND, ${OWN_HOSTS.map((host) => `EXCLUDE ${host}`).join(', ')}`,
];

/** Holds each call to the API for up to this long, so that answers arrive out of order and races show. */
const DELAY_MS = Number(process.env.BROWSER_DELAY_MS ?? 0);

export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

export type Tab = Page & {
  /** Console errors, crashes and requests to other hosts, so far. A test removes those that it provoked. */
  faults: string[];
  /** Waits for the view, then asserts that it has no fault, no serious axe finding, no API wording and no sideways scroll. */
  inspect(name: string): Promise<void>;
};

/** A field's name, an id or a header, in text that is meant for people. */
const API_WORDING =
  /(?<![\w@./-])[a-z]+(_[A-Za-z\d]+)+(?![\w@.-]*(@|\.\w))|Idempotency-Key|X-CSRF-Token|\/v1\//g;

const WEB_ADDRESS = /https?:\/\/\S+/g;

/** The page's visible text, less what is marked as code, such as Stripe's ids and the names of webhook events. */
const PROSE = `(() => {
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const found = [];
  while (texts.nextNode()) {
    const { parentElement, data } = texts.currentNode;
    if (!parentElement.closest('code, pre, textarea') && parentElement.checkVisibility()) found.push(data);
  }
  return found.join(' ');
})()`;

async function inspect(page: Page, faults: string[], name: string): Promise<void> {
  await page.locator('h1').first().waitFor();
  await page.locator('.loading, [aria-busy="true"]').first().waitFor({ state: 'detached' });
  if (process.env.SCREENSHOT_DIR) {
    mkdirSync(process.env.SCREENSHOT_DIR, { recursive: true });
    await page.screenshot({
      path: join(process.env.SCREENSHOT_DIR, `${name}.png`),
      fullPage: true,
      caret: 'initial',
    });
  }
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE);
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"], preload: false })');
  const serious = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
  const tooWide = (await page.evaluate('document.documentElement.scrollWidth')) > page.viewportSize().width;
  const apiWording = (await page.evaluate<string>(PROSE)).replace(WEB_ADDRESS, '').match(API_WORDING);
  expect({ name, serious, faults, tooWide, apiWording }).toEqual({
    name,
    serious: [],
    faults: [],
    tooWide: false,
    apiWording: null,
  });
}

/** One real Chromium for a file's tests. With SCREENSHOT_DIR set, `inspect` also saves a picture there. */
export function useBrowser() {
  return forAllTests(
    async () => {
      const browser = await chromium.launch({
        executablePath: requireProgram(CHROMIUM),
        args: [...QUIET, ...NO_OTHER_HOST],
      });
      const open = async (options: BrowserContextOptions = {}): Promise<Tab> => {
        const page = await browser.newPage({
          viewport: { width: 1280, height: 800 },
          locale: 'en-GB',
          reducedMotion: 'reduce',
          ...options,
        });
        // Half of a test's time, so that a loaded machine does not fail a step and a failure still says where.
        page.setDefaultTimeout(120_000);
        const faults: string[] = [];
        page.on('pageerror', (error) => faults.push(error.message));
        page.on('console', (message) => {
          if (message.type() === 'error') faults.push(`${message.text()} ${message.location().url}`);
        });
        page.on('request', (request) => {
          const { hostname } = new URL(request.url());
          if (hostname && !OWN_HOSTS.includes(hostname)) faults.push(`Asked another host: ${request.url()}`);
        });
        if (DELAY_MS)
          await page.route('**/v1/**', (route) =>
            sleep(Math.random() * DELAY_MS).then(() => route.fallback()),
          );
        return Object.assign(page, { faults, inspect: (name) => inspect(page, faults, name) });
      };
      return { open, close: () => browser.close() };
    },
    (browser) => browser.close(),
  );
}
