// What an ES module gets when it imports from CommonJS.

import { readFileSync } from 'node:fs';
import type { ImportedName } from './outline.js';
import type { Target } from './resolver.js';
import { isTypeScript } from './sources.js';

type Exports = Record<string, unknown>;

/** Whether it was an ES module before a compiler made it CommonJS, and had a default export. */
function hasCompiledDefault(exports: unknown): exports is { default: unknown } {
  return Boolean((exports as Exports | undefined)?.__esModule) && 'default' in Object(exports);
}

export function hasName(exports: unknown, name: string): boolean {
  return name === 'default' || name === '*' || name in Object(exports);
}

/** Whether a name that `target` lacks when it runs could be one of its types, which `from` only passes on. */
export function mayBeType(
  { imported, isPassedOn }: Pick<ImportedName, 'imported' | 'isPassedOn'>,
  from: string,
  target: Target | undefined,
): boolean {
  if (!isPassedOn || !isTypeScript(from)) return false;
  if (target?.kind !== 'own' || !isTypeScript(target.file)) return true;
  const text = readFileSync(target.file, 'utf8');
  return text.split(/[^\p{L}\p{N}_$]+/u).includes(imported) || /\bexport\s+(type\s*)?\*/.test(text);
}

/**
 * For a default import Node gives all of the exports, and a compiler their `default`. With `asCompiled` we do as the compiler.
 * We also do where the code shows that it means that, as with Node's it could only fail.
 */
export function importedValue(exports: unknown, name: ImportedName, asCompiled: boolean): unknown {
  const { imported, isUsedWhole, members = [] } = name;
  if (imported === '*') return namespaceOf(exports, asCompiled);
  if (imported !== 'default') return (exports as Exports | undefined)?.[imported];
  if (!hasCompiledDefault(exports) || members.includes('default')) return exports;
  const meansDefault =
    (isUsedWhole && typeof exports !== 'function') ||
    members.some((member) => !(member in exports) && member in Object(exports.default));
  return asCompiled || meansDefault ? exports.default : exports;
}

const namespaces = [new WeakMap<object, object>(), new WeakMap<object, object>()] as const;

/** It has every export, also those that Node cannot tell from the source. */
export function namespaceOf(exports: unknown, asCompiled: boolean): object {
  const isUnwrapped = asCompiled && hasCompiledDefault(exports);
  const [object, known] = [Object(exports), namespaces[isUnwrapped ? 1 : 0]];
  let namespace = known.get(object);
  if (namespace) return namespace;
  namespace = Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } }) as object;
  const names = object === exports && !Array.isArray(exports) ? keysOf(object) : [];
  for (const name of [...new Set([...names, 'default'])].sort()) {
    const get = (): unknown => (name === 'default' && !isUnwrapped ? exports : object[name]);
    Object.defineProperty(namespace, name, { enumerable: true, get });
  }
  known.set(object, Object.preventExtensions(namespace));
  return namespace;
}

/** With those that it inherits, as a package may export an instance. */
function keysOf(object: object): string[] {
  const keys: string[] = [];
  for (const key in object) keys.push(key);
  return keys;
}

/** What `require` gives for an ES module. */
export function requiredNamespace(namespace: Exports): unknown {
  if ('module.exports' in namespace) return namespace['module.exports'];
  const getters = Object.keys(namespace).map((name) => [name, { enumerable: true, get: () => namespace[name] }]);
  return Object.create(null, { __esModule: { value: true }, ...Object.fromEntries(getters) });
}

export function missingExport(specifier: string, name: string): SyntaxError {
  return new SyntaxError(`The requested module '${specifier}' does not provide an export named '${name}'`);
}

/** An import is followed before its module runs, so the stack does not have the place. */
export function thrownAt(error: unknown, file: string, line: number): unknown {
  if (error instanceof Error) error.stack = `${error.name}: ${error.message}\n    at ${file}:${line}:1`;
  return error;
}
