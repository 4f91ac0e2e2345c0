export * from './credit-note.ts';
export * from './invoice.ts';
export * from './parts.ts';
export * from './payment.ts';
export * from './pdf-document.ts';
export * from './quote.ts';
export * from './subscription.ts';
