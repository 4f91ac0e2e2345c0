import { fileURLToPath } from 'node:url';

/** All built code sits in dist/, directly under the package's root. */
export const DIST = fileURLToPath(new URL('.', import.meta.url));
export const EXAMPLE_FILE = fileURLToPath(new URL('../examples/memberships.csv', import.meta.url));
