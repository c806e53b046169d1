import { usageError } from '../base/errors.js';
import { lineAt } from '../base/text.js';
import { type CollectionExtent, layOut, type ScalarExtent } from './layout.js';
import { fileOfSections, plainText, sectionOf } from './sections.js';
import type { Member } from './syntax.js';
import type { Style, Syntax } from './table.js';

const HAS_INLINE_COMMENTS = /npmrc|\.git/;

function parse(text: string, name: string): Member {
  const { root, top } = fileOfSections();
  let section = top;
  let last: { indent: number; value: ScalarExtent } | undefined;
  for (const { 1: space = '', 2: line = '', index } of text.matchAll(/^([ \t]*)([^\s#;](?:.*\S)?)/gm)) {
    const [start, end] = [index + space.length, index + space.length + line.length];
    const [header, title] = /^\[(.*)\](?=\s*([#;]|$))/.exec(line) ?? [];
    // As in Python's configparser, a line that is indented further continues the value above.
    if (last && space.length > last.indent) last.value.end = end;
    else if (header !== undefined) {
      [section, last] = [sectionOf(), undefined];
      root.parts.push({ keys: [title as string], head: [start, start + header.length], value: section });
    } else {
      // npm's keys may hold a colon, as in `@scope:registry=…`.
      const [, head = '', key = ''] =
        (/npmrc/.test(name) ? /^(([^\s=]+)\s*=)/.exec(line) : null) ?? /^((.*?)\s*(?:[=:]|$))/.exec(line) ?? [];
      if (!/[=:]$/.test(head) && /\s/.test(key))
        throw usageError(`${name}:${lineAt(text, start)}: not valid INI: the line is neither a section nor a setting.`);
      // For Python, what looks like a comment is part of the value.
      const bare = HAS_INLINE_COMMENTS.test(name) && !/["']/.test(line) ? line.replace(/\s+[#;].*/, '') : line;
      const value: ScalarExtent = {
        kind: 'scalar',
        start: start + bare.length - bare.slice(head.length).trimStart().length,
        end: start + bare.length,
        data: '',
        meaning: '',
      };
      section.parts.push({ keys: [key.toLowerCase()], head: [start, start + head.length], value });
      last = { indent: space.length, value };
    }
  }
  for (const { value } of root.parts.flatMap((each) => (each.value as CollectionExtent).parts)) {
    const data = text.slice(value.start, value.end).replace(/\n[ \t]*/g, '\n');
    Object.assign(value, { data, meaning: data, endsLine: data.includes('\n') });
  }
  return layOut(text, root);
}

function write(data: object, { sample, path = '' }: Style): string {
  const equals = /^[ \t]*[^\s#;=]+=/m.test(sample) && !/^[ \t]*[^\s#;=]+ =/m.test(sample) ? '=' : ' = ';
  const lines = Object.entries(data).map(([key, value]) => {
    if (!/^[^\s#;[=]([^\n=]*[^\s=])?$/.test(key) || (key.includes(':') && !/npmrc/.test(path)))
      throw usageError(`"${key}" cannot be a key in an INI file.`);
    const text = plainText(value, key, 'an INI file');
    if (/\n\s*[#;]/.test(text)) throw usageError(`A line of "${key}" would be a comment in an INI file.`);
    const spelled = HAS_INLINE_COMMENTS.test(path) && /^[^"].*[#;]|^[#;]/.test(text) ? JSON.stringify(text) : text;
    return `${key}${equals}${spelled.replaceAll('\n', '\n    ')}`.replace(/ +$/gm, '');
  });
  return lines.join('\n');
}

export const INI_SYNTAX: Syntax = {
  parse,
  write,
  spellKeys(keys) {
    if (keys.length > 1 || /\n/.test(keys.join()))
      throw usageError(`"${keys.join('.')}" cannot be a section of an INI file.`);
    return keys.join();
  },
};
