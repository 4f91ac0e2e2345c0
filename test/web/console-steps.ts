import type { Locator } from 'playwright-core';
import type { Tab } from '../support/browser.ts';
import type { Organization } from '../support/fleet.ts';
import { button } from './studio.ts';

export const dialog = (tab: Tab) => tab.getByRole('dialog');
export const heading = (tab: Tab, name: string | RegExp) =>
  tab.getByRole('heading', { name, level: 1 }).waitFor();
export const goTo = (tab: Tab, name: string) =>
  tab.getByRole('navigation', { name: 'Main' }).getByRole('link', { name, exact: true }).click();
export const csv = (name: string, ...rows: string[]) => ({
  name,
  mimeType: 'text/csv',
  buffer: Buffer.from(rows.join('\r\n')),
});

/** The text of a row or a list, on one line. */
export async function textOf(locator: Locator): Promise<string> {
  return (await locator.innerText()).replaceAll(/\s+/g, ' ').trim();
}

let people = 0;

export async function signInAsOperator(tab: Tab, org: Organization, role = 'operator_admin'): Promise<void> {
  const email = `${role}-${++people}@harbour.example`;
  const user = await org.post('/v1/users', { email, role, send_invitation: false });
  await tab.goto((await org.post(`/v1/users/${user.id}/sign-in-link`)).url);
  await button(tab, 'Continue').click();
  await heading(tab, 'Home');
}

export async function fillIn(within: Tab | Locator, fields: Record<string, string>): Promise<void> {
  for (const [label, value] of Object.entries(fields))
    await within.getByLabel(label, { exact: true }).fill(value);
}

/** Answers the open dialog with a double click, as an impatient person would, and waits for it to close. */
export async function confirm(tab: Tab, fields: Record<string, string> = {}): Promise<void> {
  await fillIn(dialog(tab), fields);
  await dialog(tab).locator('[type=submit]').dblclick();
  await dialog(tab).waitFor({ state: 'detached' });
}

export async function act(tab: Tab, name: string, fields?: Record<string, string>): Promise<void> {
  await button(tab, name).click();
  await confirm(tab, fields);
}
