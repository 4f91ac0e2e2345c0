import { formatMoney, isIsoDate } from '@tieout/money';
import type { PdfAddress, PdfBranding, PdfParty } from '../types.ts';

const countries = (codes: string) => new Set(codes.split(' '));
const LETTER_PAPER = countries('US CA MX PR PH CL CO CR DO GT NI PA SV VE BZ');
const GST = countries('AU NZ SG IN');
const VAT = countries(
  'AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK GB CH NO IS ZA AE SA IL',
);
const TITLED_TAX_INVOICE = countries('AU NZ SG IN ZA AE');
const POSTCODE_BEFORE_CITY = countries(
  'AT BE BG CH CZ DE DK EE ES FI FR GR HR IL IS IT LT LU MX NL NO PL PT RO SE SI SK TR',
);
const TAX_NUMBER_LABELS: Record<string, string> = { AU: 'ABN', IN: 'GSTIN', AE: 'TRN', US: 'Tax ID' };
const countryNames = new Intl.DisplayNames('en', { type: 'region' });

function countryOf(address?: PdfAddress | null): string {
  const code = address?.country?.trim().toUpperCase() ?? '';
  return /^[A-Z]{2}$/.test(code) ? code : '';
}

export function taxWordOf(party: PdfParty): 'GST' | 'VAT' | 'tax' {
  const country = countryOf(party.address);
  if (GST.has(country)) return 'GST';
  return VAT.has(country) ? 'VAT' : 'tax';
}

export const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function taxNumberLabelOf(party: PdfParty): string {
  return TAX_NUMBER_LABELS[countryOf(party.address)] ?? `${capitalize(taxWordOf(party))} no.`;
}

/** Some countries expect a registered seller's invoice to carry the words "tax invoice". */
export function issuesTaxInvoices(seller: PdfParty): boolean {
  return Boolean(seller.tax_number) && TITLED_TAX_INVOICE.has(countryOf(seller.address));
}

export function paperOf(branding: PdfBranding, issuer: PdfParty): 'A4' | 'LETTER' {
  return branding.paper ?? (LETTER_PAPER.has(countryOf(issuer.address)) ? 'LETTER' : 'A4');
}

export const joinPresent = (parts: (string | null | undefined | false)[], separator: string): string =>
  parts.filter(Boolean).join(separator);

export function addressLines(address?: PdfAddress | null): string[] {
  if (!address) return [];
  const { line1, line2, city, region, postal_code } = address;
  const country = countryOf(address);
  const locality = POSTCODE_BEFORE_CITY.has(country)
    ? [joinPresent([postal_code, city], ' '), region]
    : [joinPresent([joinPresent([city, region], ', '), postal_code], ' ')];
  return [line1, line2, ...locality, country ? countryNames.of(country) : address.country].map(
    (line) => line ?? '',
  );
}

export interface Formats {
  money(amountMinor: number, currency: string): string;
  decimal(value: string | number): string;
  percent(value: string | number): string;
  date(date: string): string;
  period(start?: string | null, end?: string | null): string;
}

function isSupported(locale: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(locale).length > 0;
  } catch {
    return false;
  }
}

export function formatsOf(branding: PdfBranding, issuer: PdfParty): Formats {
  const wanted = [branding.locale?.replaceAll('_', '-') ?? '', `en-${countryOf(issuer.address)}`];
  const locale = wanted.find(isSupported) ?? 'en';
  const decimals = new Intl.NumberFormat(locale, { maximumFractionDigits: 4 });
  const percents = new Intl.NumberFormat(locale, {
    maximumFractionDigits: 4,
    style: 'unit',
    unit: 'percent',
  });
  const dates = new Intl.DateTimeFormat(locale, {
    day: 'numeric',
    month: 'short',
    year: 'numeric',
    timeZone: 'UTC',
  });
  const date = (day: string) => (isIsoDate(day) ? dates.format(new Date(day)) : day);
  return {
    money: (amountMinor, currency) => formatMoney(amountMinor, currency, locale),
    decimal: (value) => decimals.format(value as Intl.StringNumericLiteral),
    percent: (value) => percents.format(value as Intl.StringNumericLiteral),
    date,
    period: (start, end) => joinPresent([start && date(start), end && end !== start && date(end)], ' – '),
  };
}
