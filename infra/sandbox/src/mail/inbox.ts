import { Router } from 'express';
import { escapeHtml, htmlPage } from '../common/html.ts';
import type { Message } from './message.ts';

const SHOWN = 500;

function listPage(messages: Message[]): string {
  const rows = messages
    .slice(-SHOWN)
    .reverse()
    .map(
      ({ id, received_at, to, subject }) => `<tr><td>${received_at.slice(0, 16).replace('T', ' ')}
<td>${escapeHtml(to)}<td><a href="/messages/${id}">${escapeHtml(subject || '(no subject)')}</a>`,
    );
  return htmlPage(
    'Sandbox inbox',
    `<p>Showing the newest ${rows.length} of ${messages.length}. None of these emails left this computer.</p>
<table><tr><th>Received (UTC)<th>To<th>Subject${rows.join('')}</table>`,
  );
}

function messagePage({ id, from, to, subject, html, text, attachments }: Message): string {
  const files = attachments.map(
    ({ filename }, index) =>
      `<li><a href="/messages/${id}/attachments/${index}">${escapeHtml(filename ?? 'attachment')}</a>`,
  );
  const frame = `<iframe title="Message" sandbox="allow-popups allow-popups-to-escape-sandbox"
srcdoc="${escapeHtml(`<base target="_blank">${html}`)}"></iframe>`;
  return htmlPage(
    subject,
    `<p><a href="/">Inbox</a></p><p>From ${escapeHtml(from)} to ${escapeHtml(to)}</p>
<ul>${files.join('')}</ul>${html ? frame : ''}<pre>${escapeHtml(text)}</pre>`,
  );
}

export function inboxPages(messages: Message[]): Router {
  const find = (id: string) => messages.find((message) => String(message.id) === id);
  return Router()
    .get('/', (_request, response) => response.send(listPage(messages)))
    .get('/messages/:id', (request, response, next) => {
      const message = find(request.params.id);
      return message ? response.send(messagePage(message)) : next();
    })
    .get('/messages/:id/attachments/:index', (request, response, next) => {
      const file = find(request.params.id)?.attachments[Number(request.params.index)];
      if (!file) return next();
      response.attachment(file.filename ?? 'attachment').send(Buffer.from(file.content_base64, 'base64'));
    });
}
