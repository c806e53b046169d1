// What makes an item of a list the same item, whatever else changes in it.
import { type Member, meaningOf, memberAt, type Value } from './syntax.js';

export function textAt(value: Value | undefined, key: string): string | undefined {
  const found = memberAt(value, key)?.value;
  return found?.kind === 'scalar' && found.data !== null && found.data !== undefined ? String(found.data) : undefined;
}

const field = (key: string) => (value: Value) => textAt(value, key);

/** Those that no two items of a list share. */
export const NAMES: ((item: Value) => string | undefined)[] = [
  field('id'),
  (item) => {
    const metadata = memberAt(item, 'metadata')?.value;
    return (
      textAt(metadata, 'name') && [textAt(item, 'kind'), textAt(metadata, 'namespace'), textAt(metadata, 'name')].join()
    );
  },
  (item) => {
    const place = memberAt(item, 'directories')?.value;
    const folders = textAt(item, 'directory') ?? (place && meaningOf(place));
    return (
      textAt(item, 'package-ecosystem') &&
      [textAt(item, 'package-ecosystem'), folders, textAt(item, 'target-branch')].join()
    );
  },
  (item) => textAt(item, 'name') && [textAt(item, 'name'), textAt(item, 'in')].join(),
  ...['repo', 'label', 'job'].map(field),
];

/** From the surest down. Two items that differ in one need more than a lesser one to count as the same. */
export const IDENTITIES: typeof NAMES = [
  ...NAMES,
  (item) => textAt(item, 'uses')?.replace(/@.*/, ''),
  ...['run', 'key', 'path', 'mountPath', 'containerPort', 'port', 'host', 'url'].map(field),
  (item) => (textAt(memberAt(item, 'metadata')?.value, 'name') ? undefined : textAt(item, 'kind')),
  (item) => {
    const files = memberAt(item, 'files')?.value;
    return files && meaningOf(files);
  },
  // A plugin with its options: `["name", { … }]`.
  (item) =>
    item.kind === 'list' && item.members[1]?.value.kind === 'map'
      ? meaningOf((item.members[0] as Member).value)
      : undefined,
];
