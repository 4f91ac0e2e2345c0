export * from './bind-organization.ts';
export * from './bulk-plans.ts';
export * from './connect.ts';
export * from './ids.ts';
export { PREPARED } from './prepared.ts';
export * from './statements.ts';
export type * from './tables/index.ts';
export type * from './values.ts';
