// What TOML and INI share: a file is a map of sections, of which the first has no header.

import { usageError } from '../base/errors.js';
import { asText } from '../base/escaping.js';
import type { CollectionExtent, MemberExtent } from './layout.js';

const TAIL = /(?:\n[ \t]*[#;].*)+(?=\n[ \t]*\n)/y;

/** Comments that touch a section's last line, and not the next header, belong to it. */
export function sectionOf(parts: MemberExtent[] = []): CollectionExtent {
  return { kind: 'map', isFlow: false, start: 0, end: 0, parts, tail: () => TAIL };
}

export function fileOfSections(): { root: CollectionExtent; top: CollectionExtent } {
  const top = { ...sectionOf(), holdsHeader: true };
  return { root: { ...sectionOf([{ keys: [], value: top }]), tail: undefined }, top };
}

/** The text of a value in a format that has only text. */
export function plainText(value: unknown, key: string, format: string): string {
  if (typeof value === 'object' && value !== null && !(value instanceof Date))
    throw usageError(`"${key}" is a ${Array.isArray(value) ? 'list' : 'map'}, which ${format} cannot hold there.`);
  return value instanceof Date ? value.toISOString() : asText(value);
}
