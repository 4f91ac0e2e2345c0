import { isBuiltin } from 'node:module';
import { posix } from 'node:path';

/** A source file or package.json, by its path from the repository's root. */
export interface Source {
  path: string;
  text: string;
}

const IMPORT =
  /^(?:import|export)\b(?:[^'"`;=()]*?\bfrom)?\s*['"]([^'"]+)['"]|\b(?:import|require)\(\s*['"]([^'"]+)['"]\s*\)/gm;
const TEST_CODE = /\.test\.tsx?$|\/(test|testing|test-support)\/|\/test-[\w-]+\.ts$/;
const CHECKER = 'test/soak/checker/';
const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'];

const workspaceOf = (path: string) => path.split('/').slice(0, 2).join('/');
const packageOf = (specifier: string) =>
  specifier
    .split('/')
    .slice(0, specifier.startsWith('@') ? 2 : 1)
    .join('/');
const declaredIn = (manifest: Record<string, object>) =>
  DEPENDENCY_FIELDS.flatMap((field) => Object.keys(manifest[field] ?? {}));

/** Only its own files, Node and the PostgreSQL driver. Even the test harness leads to product code. */
function suitsChecker(path: string, specifier: string): boolean {
  if (specifier.startsWith('.')) return posix.join(path, '..', specifier).startsWith(CHECKER);
  return specifier === 'pg' || isBuiltin(specifier);
}

function workspaceFault(path: string, target: string): string | undefined {
  const from = workspaceOf(path);
  const to = workspaceOf(target);
  if (from === to || !/^(services|shared)\//.test(from)) return undefined;
  if (to.startsWith('services/')) {
    return from.startsWith('shared/')
      ? 'shared code never imports a service'
      : 'a service never imports another';
  }
  if (TEST_CODE.test(path)) return undefined;
  if (/^(infra|test|bench)\//.test(to)) return 'services and shared code import only shared code';
  // Checking a webhook's signature calls nobody.
  if (from === 'services/ingress' && to === 'shared/stripe' && !/webhook|signature/.test(target)) {
    return 'ingress never calls Stripe';
  }
  return undefined;
}

function packageFault({ path, text }: Source, name: string, declared: Set<string>): string | undefined {
  if (!declared.has(name)) return 'it is not declared in the root package.json';
  const from = workspaceOf(path);
  if (TEST_CODE.test(path) || /^(test|bench)\//.test(path)) return undefined;
  if (name === 'xero-node' && from !== 'services/xero-sync') return 'only xero-sync talks to Xero';
  if (name === 'stripe' && from === 'services/ingress' && /\bnew Stripe\(/.test(text))
    return 'ingress never calls Stripe';
  return undefined;
}

/** One line for each import or dependency that crosses a boundary. */
export function boundaryFaults(sources: Source[]): string[] {
  const manifests = sources.filter(({ path }) => posix.basename(path) === 'package.json');
  const declared = new Set<string>();
  const workspaces = new Map<string, string>();
  const faults: string[] = [];
  for (const { path, text } of manifests) {
    const manifest = JSON.parse(text);
    workspaces.set(manifest.name, posix.dirname(path));
    for (const name of declaredIn(manifest)) {
      if (path === 'package.json') declared.add(name);
      else if (!name.startsWith('@tieout/'))
        faults.push(`${path} declares ${name}: declare it at the root only`);
    }
  }
  const faultOf = (source: Source, specifier: string) => {
    if (source.path.startsWith(CHECKER) && !suitsChecker(source.path, specifier))
      return "the fault run's checker shares no code with the product";
    if (isBuiltin(specifier)) return undefined;
    if (specifier.startsWith('.'))
      return workspaceFault(source.path, posix.join(source.path, '..', specifier));
    const name = packageOf(specifier);
    const workspace = workspaces.get(name);
    if (workspace) return workspaceFault(source.path, workspace + specifier.slice(name.length));
    return packageFault(source, name, declared);
  };
  for (const source of sources.filter((source) => !manifests.includes(source))) {
    for (const [, fixed, dynamic] of source.text.matchAll(IMPORT)) {
      const specifier = fixed ?? dynamic ?? '';
      const fault = faultOf(source, specifier.replace(/^discover:/, ''));
      if (fault) faults.push(`${source.path} imports ${specifier}: ${fault}`);
    }
  }
  return faults;
}
