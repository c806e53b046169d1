// Finds given values in text, in every case style, and gives the expression that makes each.

import { escapeFor, escapeRegExp } from '../../base/escaping.js';
import { BUILT_IN_HELPERS } from '../../interview/helpers.js';

export interface Found {
  /** As it stood there. */
  text: string;
  expression: string;
  /** The answer that it comes from. */
  name: string;
}

const STYLES = ['kebabCase', 'snakeCase', 'camelCase', 'pascalCase', 'constantCase', 'titleCase'] as const;
const CODE = /\.([cm]?[jt]sx?|py|rb|go|rs|java|kts?|cs|swift|php|dart|scala|c|h|cpp|vue|svelte|sql)$/;
// A word also ends where its case changes, as in `createPetShopApi`, and starts after an escape such as \n.
const STARTS = '(?:(?<![\\p{L}\\p{N}])|(?<=\\\\[nrt])|(?<=[\\p{Ll}\\p{N}])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll}))';
const ENDS = '(?:(?![\\p{L}\\p{N}])|(?<=\\p{Ll})(?=\\p{Lu}))';

export class Spellings {
  /** Each spelling with the ways to make it, the plainest first. */
  private readonly ways = new Map<string, (Found & { style?: string })[]>();
  private readonly pattern: RegExp | undefined;

  /** `values` by the expression that gives each. `path` is the file that will be searched, if its type escapes. */
  constructor(
    values: [name: string, value: string][],
    private readonly path = '',
  ) {
    const add = (text: string, name: string, expression: string, style?: string): void => {
      if (text !== '') this.ways.set(text, [...(this.ways.get(text) ?? []), { text, name, expression, style }]);
    };
    for (const [name, value] of values)
      for (const text of new Set([value, escapeFor(path)(value)])) add(text, name, name);
    for (const [name, value] of values) {
      // Of a URL or a sentence, the other styles mean nothing.
      if (!/^\p{L}[\p{L}\p{N} _-]*$/u.test(value) || value.split(' ').length > 4) continue;
      for (const style of STYLES) add(BUILT_IN_HELPERS[style](value), name, `${style}(${name})`, style);
      const [snake, kebab] = [BUILT_IN_HELPERS.snakeCase(value), BUILT_IN_HELPERS.kebabCase(value)];
      if (!snake.includes('_')) continue;
      add(snake.replaceAll('_', ''), name, `camelCase(${name}).toLowerCase()`);
      add(snake.replaceAll('_', ' '), name, `titleCase(${name}).toLowerCase()`);
      add(kebab.toUpperCase(), name, `kebabCase(${name}).toUpperCase()`);
      const title = BUILT_IN_HELPERS.titleCase(value);
      const sentence = title.charAt(0) + title.slice(1).toLowerCase();
      add(title.toUpperCase(), name, `titleCase(${name}).toUpperCase()`);
      add(sentence, name, `titleCase(${name}).charAt(0) + titleCase(${name}).slice(1).toLowerCase()`);
      add(sentence.replaceAll(' ', ''), name, `pascalCase(camelCase(${name}).toLowerCase())`);
      add(snake.replaceAll('_', '').toUpperCase(), name, `camelCase(${name}).toUpperCase()`);
      for (const mark of '-_') add(title.replaceAll(' ', mark), name, `titleCase(${name}).replaceAll(' ', '${mark}')`);
    }
    const longestFirst = [...this.ways.keys()].sort((a, b) => b.length - a.length);
    const bounded = (text: string): string =>
      (/^[\p{L}\p{N}]/u.test(text) ? STARTS : '') + escapeRegExp(text) + (/[\p{L}\p{N}]$/u.test(text) ? ENDS : '');
    this.pattern = longestFirst.length > 0 ? new RegExp(longestFirst.map(bounded).join('|'), 'gu') : undefined;
  }

  split(text: string): (string | Found)[] {
    const parts: (string | Found)[] = [];
    let position = 0;
    for (const { 0: match, index } of this.pattern ? text.matchAll(this.pattern) : []) {
      const end = index + match.length;
      // 3000 in 1.3000.2 is a part of another number.
      if (
        /^[\d.]+$/.test(match) &&
        (/\d\.$/.test(text.slice(Math.max(0, index - 2), index)) || /^\.\d/.test(text.slice(end, end + 2)))
      )
        continue;
      parts.push(
        text.slice(position, index),
        this.pick(match, text.slice(text.lastIndexOf('\n', index) + 1, index).slice(-200), text.slice(end, end + 2)),
      );
      position = end;
    }
    return [...parts, text.slice(position)];
  }

  /** A value of one word is spelled alike in several styles. What stands around it tells which is meant. */
  private pick(text: string, before: string, after: string): Found {
    const ways = this.ways.get(text) as (Found & { style?: string })[];
    const isInCode =
      CODE.test(this.path) &&
      !/\/\/|#|^\s*\/?\*/.test(before) &&
      (before.match(/(?<!\\)['"`]/g)?.length ?? 0) % 2 === 0;
    const isInName = isInCode || /[\p{L}\p{N}]$/u.test(before) || /^\p{L}/u.test(after);
    const isInSnakeCode = /\.(py|rb|rs|sql)$/.test(this.path);
    const meant =
      before.endsWith('_') || /^(_|::)/.test(after) || (isInSnakeCode && (isInCode || /^\.[a-z_]/.test(after)))
        ? ['snakeCase', 'constantCase', 'pascalCase']
        : isInName
          ? ['camelCase', 'pascalCase', 'constantCase']
          : [undefined, 'titleCase'];
    const [first] = ways as [Found];
    return (
      meant.flatMap((style) => ways.find((way) => way.style === style && way.name === first.name) ?? [])[0] ?? first
    );
  }
}

/** Text as an EJS template says it. */
export function asTemplateText(text: string): string {
  return text.replace(/<%|%>/g, (tag) => (tag === '<%' ? '<%%' : '%%>'));
}
