export * from './amount.ts';
export * from './currency.ts';
export * from './dates.ts';
export * from './decimal.ts';
export * from './price-lines.ts';
export * from './zones.ts';
