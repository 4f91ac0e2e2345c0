import { createTransport } from 'nodemailer';
import { type MailSimulator, startMailSimulator } from './index.ts';

let mail: MailSimulator;
beforeEach(async () => {
  mail = await startMailSimulator({ host: '127.0.0.1', port: 0 });
});
afterEach(() => mail.close());

const send = (message = {}) =>
  createTransport(mail.smtpUrl).sendMail({
    from: 'a@example.com',
    to: 'b@example.com',
    text: 'x',
    ...message,
  });
const inbox = async (query = '') =>
  (await (await fetch(`${mail.url}/_sandbox/messages${query}`)).json()).data;
const setFaults = (form) =>
  fetch(`${mail.url}/_sandbox/faults`, { method: 'POST', body: new URLSearchParams(form) });

test('keeps a message with its attachment, and filters by recipient', async () => {
  await send();
  await send({
    to: 'c@example.com',
    subject: 'Facture <b>été</b>',
    messageId: '<one@example.com>',
    attachments: [{ filename: 'a.pdf', content: Buffer.from([0, 255, 7]) }],
  });
  expect(await inbox('?to=C@example.com')).toMatchObject([
    {
      to: 'c@example.com',
      subject: 'Facture <b>été</b>',
      message_id: '<one@example.com>',
      attachments: [{ filename: 'a.pdf', content_type: 'application/pdf', content_base64: 'AP8H' }],
    },
  ]);
  expect(await (await fetch(mail.url)).text()).toContain('Facture &#60;b&#62;été');
});

test.each([
  [{ down: 'true' }, /421/, 0],
  [{ error_rate: '1' }, /451/, 0],
  [{ lost_reply_rate: '1' }, /closed/i, 1],
])('with %j the sender sees a failure', async (faults, failure, kept) => {
  await setFaults(faults);
  await expect(send()).rejects.toThrow(failure);
  expect(await inbox()).toHaveLength(kept);
  await setFaults({});
  await send();
  expect(await inbox()).toHaveLength(kept + 1);
});
