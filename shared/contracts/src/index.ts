export * from './define.ts';
export * as field from './fields.ts';
export * from './limits.ts';
export * from './problem.ts';
