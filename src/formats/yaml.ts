import {
  type Document,
  isCollection,
  isMap,
  isScalar,
  type ParseOptions,
  parseAllDocuments,
  type SchemaOptions,
  stringify,
  visit,
} from 'yaml';
import { messageOf, usageError } from '../base/errors.js';
import { lineAt, lookalikeNote } from '../base/text.js';
import type { DataPath, KeepSpelling } from './data-file.js';

export function parseYamlDocuments(
  text: string,
  name: string,
  options?: ParseOptions & SchemaOptions,
): Document.Parsed[] {
  // The parser's own check for repeated keys is quadratic.
  const uniqueKeys = text.length < 100_000;
  const documents = parseAllDocuments(text, {
    prettyErrors: false,
    merge: true,
    logLevel: 'silent',
    uniqueKeys,
    ...options,
  });
  const [first] = documents.flatMap((document) => document.errors);
  if (!first) return [...documents];
  const line = lineAt(text, first.pos[0]);
  throw usageError(`${name}:${line}: not valid YAML: ${first.message}.${lookalikeNote(text, line)}`);
}

export function parseYaml(text: string, name: string, keepSpelling?: KeepSpelling): unknown {
  const isBlank = ({ contents }: Document): boolean => isScalar(contents) && contents.value === null;
  const [document, another] = parseYamlDocuments(text, name).filter((each) => !isBlank(each));
  if (another) throw usageError(`${name} holds several YAML documents, where one is needed.`);
  if (keepSpelling && document) refuseBareExpressions(document, text, name);
  if (keepSpelling) restoreSpellings(document?.contents, [], keepSpelling);
  try {
    const data = document?.toJS({ maxAliasCount: 1000 }) ?? undefined;
    // Throws on an alias that holds itself.
    JSON.stringify(data);
    return data;
  } catch (error) {
    const isBomb = messageOf(error).includes('Excessive alias count');
    const problem = isBomb
      ? 'its aliases expand past the limit of 1,000'
      : messageOf(error)
          .split('\n')[0]
          ?.replace(/^Unresolved alias.*/, 'a value that starts with "*" needs quotes');
    throw usageError(`${name}: not valid YAML: ${problem}.`);
  }
}

export function formatYaml(data: unknown): string {
  return stringify(data);
}

/** To YAML, `{{ name }}` without quotes is a map whose key is a map. */
function refuseBareExpressions(document: Document, text: string, name: string): void {
  visit(document, {
    Pair(_, { key }) {
      if (!isMap(key) || !key.range || text[key.range[0] - 1] !== '{') return;
      throw usageError(`${name}:${lineAt(text, key.range[0])}: a value that starts with "{{" needs quotes around it.`);
    },
  });
}

function restoreSpellings(node: unknown, path: DataPath, keepSpelling: KeepSpelling): void {
  if (isMap(node)) {
    for (const { key, value } of node.items) restoreSpellings(value, [...path, String(key)], keepSpelling);
  } else if (isCollection(node)) {
    for (const [index, item] of node.items.entries()) restoreSpellings(item, [...path, index], keepSpelling);
  } else if (isScalar(node) && node.source && (typeof node.value === 'number' || typeof node.value === 'boolean')) {
    if (keepSpelling(path, node.value, node.source)) node.value = node.source;
  }
}
