import { expect, test } from 'vitest';
import { JSON_SYNTAX } from '../../src/formats/json.ts';
import { mergeFile } from '../../src/merge/file.ts';

const file = (text) => (text === undefined ? undefined : { kind: 'file', content: Buffer.from(text) });

/** Merges three versions of a file as an update does. Without a base, both sides added it. */
export function merge(name, ...versions) {
  const { content, ...rest } = mergeFile(name, ...versions.map(file));
  return { text: content.toString(), ...rest };
}

/** The text with that side of every hunk. */
export function sideOf(text, side) {
  return text.replace(/^<{7} project\n([\s\S]*?)^={7}\n([\s\S]*?)^>{7} config\n/gm, side === 'ours' ? '$1' : '$2');
}

/** In tables `|` ends a line, `¦` is a real bar, and `<<|mine|==|theirs|>>|` is a hunk. */
export const text = (short) =>
  short
    ?.replaceAll('<<|', '<<<<<<< project|')
    .replaceAll('==|', '=======|')
    .replaceAll('|>>|', '|>>>>>>> config|')
    .replaceAll('|', '\n')
    .replaceAll('¦', '|');

/** A row is a name, a path, the three versions and the result. A conflict may be given as its two sides. */
export function merges(rows) {
  test.each(rows)('%s', (_, path, base, ours, theirs, expected) => {
    const merged = merge(path, ...[base, ours, theirs].map(text));
    if (Array.isArray(expected)) {
      expect(['ours', 'theirs'].map((side) => sideOf(merged.text, side))).toEqual(expected.map(text));
    } else expect(merged.text).toBe(text(expected));
    expect(merged.conflicts).toBe(merged.text.split('<<<<<<< project').length - 1);
  });
}

/** The syntax tree of a JSON value. */
export const parsed = (json) => JSON_SYNTAX.parse(json, 'a.json').value;
