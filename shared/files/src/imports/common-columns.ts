export const IDENTIFIER = { type: 'text', identifier: true } as const;
export const CURRENCY = { type: 'currency', aliases: ['currency code', 'ccy', 'währung', 'devise'] } as const;

export const COMPANY_HEADERS = [
  'company name',
  'customer',
  'customer name',
  'client',
  'client name',
  'organization',
  'organisation',
  'business name',
] as const;
export const COMPANY_ID_HEADERS = ['company id', 'customer id', 'client id'] as const;
export const EMAIL_HEADERS = ['email address', 'billing email', 'company email', 'contact email'] as const;
export const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
