import { boundaryFaults } from './boundaries.ts';

const WORKSPACES = [
  'services/ingress',
  'services/notifier',
  'shared/money',
  'shared/stripe',
  'infra/sandbox',
];
const manifest = (path, fields) => ({ path, text: JSON.stringify(fields) });
const MANIFESTS = [
  manifest('package.json', { dependencies: { pg: '1', stripe: '1', 'xero-node': '1' } }),
  ...WORKSPACES.map((folder) =>
    manifest(`${folder}/package.json`, { name: `@tieout/${folder.split('/')[1]}` }),
  ),
];
const check = (path, text) => boundaryFaults([...MANIFESTS, { path, text }]);

// The lazy form is put together here so that this file does not itself seem to make the import.
const forms = (name) => [
  `import { a } from '${name}';`,
  `import type {\n  A,\n  B,\n} from '${name}';`,
  `import '${name}';`,
  `export * from '${name}';`,
  `const a = await ${'import'}(${JSON.stringify(name)});`,
];

test.each([
  ['services/ingress/src/a.ts', '@tieout/notifier/send', 'a service never imports another'],
  ['services/ingress/src/a.test.ts', '../../notifier/src/send.ts', 'a service never imports another'],
  ['services/ingress/src/a.ts', 'discover:../../notifier/src', 'a service never imports another'],
  ['shared/money/src/a.ts', '@tieout/ingress', 'shared code never imports a service'],
  ['services/notifier/src/a.ts', '@tieout/sandbox', 'services and shared code import only shared code'],
  ['services/notifier/src/a.ts', 'xero-node/dist/gen', 'only xero-sync talks to Xero'],
  ['services/ingress/src/a.ts', '@tieout/stripe', 'ingress never calls Stripe'],
  ['shared/money/src/a.ts', 'left-pad', 'it is not declared in the root package.json'],
  ...['@tieout/money', '../../../shared/money/src/amount.ts', '../../support/api.ts', 'stripe'].map(
    (name) => ['test/soak/checker/a.ts', name, "the fault run's checker shares no code with the product"],
  ),
])('%s may not import %s', (path, name, why) => {
  for (const text of forms(name)) expect(check(path, text)).toEqual([`${path} imports ${name}: ${why}`]);
});

test.each([
  ['services/ingress/src/a.ts', '@tieout/money'],
  ['services/ingress/src/a.ts', './routes/b.ts'],
  ['services/ingress/src/a.ts', 'node:fs'],
  ['services/ingress/src/a.ts', 'stripe'],
  ['services/xero-sync/src/a.ts', 'xero-node'],
  ['services/notifier/src/a.test.ts', '@tieout/sandbox'],
  ['test/soak/checker/a.ts', './b.ts'],
  ['test/soak/checker/a.ts', 'pg'],
])('%s may import %s', (path, name) => {
  for (const text of forms(name)) expect(check(path, text)).toEqual([]);
});

test('ingress may not make a Stripe client', () => {
  expect(check('services/ingress/src/a.ts', "import Stripe from 'stripe';\nnew Stripe(key);")).toHaveLength(
    1,
  );
});

test('a workspace may not declare a third-party package', () => {
  expect(check('shared/pdf/package.json', '{"dependencies":{"pdfkit":"1"}}')).toEqual([
    'shared/pdf/package.json declares pdfkit: declare it at the root only',
  ]);
});
