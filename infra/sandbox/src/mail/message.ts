import PostalMime from 'postal-mime';

export interface Message {
  id: number;
  received_at: string;
  /** The envelope's recipients, joined by commas. */
  to: string;
  from: string;
  reply_to: string | null;
  subject: string;
  text: string;
  html: string;
  message_id: string | null;
  attachments: { filename: string | null; content_type: string; content_base64: string }[];
}

export async function parseMessage(raw: Buffer): Promise<Omit<Message, 'id' | 'received_at' | 'to'>> {
  const email = await PostalMime.parse(raw, { attachmentEncoding: 'base64' });
  return {
    from: email.from?.address ?? '',
    reply_to: email.replyTo?.[0]?.address ?? null,
    subject: email.subject ?? '',
    text: email.text ?? '',
    html: email.html ?? '',
    message_id: email.messageId ?? null,
    attachments: email.attachments.map(({ filename, mimeType, content }) => ({
      filename,
      content_type: mimeType,
      content_base64: String(content),
    })),
  };
}
