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
