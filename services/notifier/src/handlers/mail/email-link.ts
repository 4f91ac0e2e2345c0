import { emailLink } from '@tieout/contracts/emails';
import { handleGlobalBatch } from '@tieout/runtime';
import { sendLetter } from '../../mail/send-letter.ts';

export const handler = handleGlobalBatch(emailLink, 1, async (runtime, items) => {
  for (const { id, organizationId, input } of items) {
    const { to, button_label, link_encrypted, ...words } = input;
    const button = { label: button_label, url: runtime.secrets.decrypt(link_encrypted) };
    await sendLetter(runtime, organizationId, { id, to, letter: { ...words, button } });
  }
});
