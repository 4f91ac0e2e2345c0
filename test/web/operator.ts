import type { Api } from '../support/api.ts';
import type { Tab } from '../support/browser.ts';
import { button, see } from './studio.ts';

export async function enter(tab: Tab, url: string): Promise<Tab> {
  tab.setDefaultTimeout(60_000);
  await tab.goto(url);
  await button(tab, 'Continue').click();
  await tab.getByRole('navigation', { name: 'Main' }).waitFor();
  return tab;
}

export async function signInLink(org: Api, role: string): Promise<string> {
  const user = await org.post('/v1/users', {
    email: `${role}@harbour.example`,
    role,
    send_invitation: false,
  });
  return (await org.post(`/v1/users/${user.id}/sign-in-link`)).url;
}

/** Goes to a view by its URL as the back button would, which spares loading the console again. */
export async function visit(tab: Tab, view: string, shows: string | RegExp): Promise<void> {
  await tab.evaluate(
    `history.pushState(null, '', ${JSON.stringify(`/console${view}`)}); dispatchEvent(new PopStateEvent('popstate'))`,
  );
  await tab.getByRole('main').getByText(shows).filter({ visible: true }).first().waitFor();
}

/** Types into fields by the start of their label. A list takes the option whose text matches. */
export async function fill(tab: Tab, fields: Record<string, string | RegExp | true>): Promise<void> {
  const within =
    (await tab.getByRole('dialog').count()) > 0 ? tab.getByRole('dialog') : tab.getByRole('main');
  for (const [label, value] of Object.entries(fields)) {
    const field = within.getByLabel(new RegExp(`^${label}`)).first();
    if (value === true) await field.check();
    else if (typeof value === 'string') await field.fill(value);
    else
      await field.selectOption(
        await field.locator('option', { hasText: value }).first().getAttribute('value'),
      );
  }
}

/** Opens a dialog from the first button of that name, fills it in, and submits it with a double click. */
export async function ask(
  tab: Tab,
  opener: string,
  fields: Parameters<typeof fill>[1],
  done: string | RegExp,
  picture?: string,
) {
  await button(tab, opener).first().click();
  await tab.getByRole('dialog').waitFor();
  await fill(tab, fields);
  if (picture) await tab.inspect(picture);
  await submitDialog(tab);
  await see(tab, done);
}

export async function submitDialog(tab: Tab): Promise<void> {
  const form = tab.getByRole('dialog').locator('form');
  await form.locator('[type=submit]').dblclick();
  await form.waitFor({ state: 'detached' });
}

export function chooseFile(tab: Tab, label: string, name: string, buffer: Buffer): Promise<void> {
  return tab
    .getByLabel(label, { exact: true })
    .setInputFiles({ name, mimeType: 'application/octet-stream', buffer });
}
