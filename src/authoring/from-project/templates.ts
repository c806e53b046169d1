import { extname } from 'node:path';
import { encodeText } from '../../base/text.js';
import { placerFor } from '../../formats/placing/place.js';
import { type Slot, wordFor } from '../../formats/placing/slots.js';
import { isLockFile } from '../../source/lock-files.js';
import { fileNameOf, type Item, parentOf, textOf } from '../../tree/item.js';
import { asTemplateText, type Found, Spellings } from './spellings.js';

/** One spelling that became an expression. */
export interface Replacement extends Found {
  count: number;
  files: string[];
}

export interface Templates {
  /** By their path in the templates' folder. */
  files: Map<string, Item>;
  /** The files whose tags are the project's own, such as its .ejs files. */
  raw: string[];
  /** Links whose targets hold a value. */
  links: { path: string; target: string }[];
  replacements: Replacement[];
  /** The answers that stand in a name. */
  inNames: Set<string>;
  /** Those that stand where no escaping could keep them text, as in a shell command. */
  inCode: Set<string>;
  /** Those that stand outside any string in TOML, where only a word can. */
  inKeys: Set<string>;
}

/** With `.ejs` added, they do not act on the config's own repository. */
const ACTS_ON_GIT = /^\.(git(ignore|attributes|modules)|lfsconfig)$/;

const NAMES_MODULES = /\.(py|rb|rs|go|java|kt|scala|cs|swift|php)$/;

/** Turns a project's files into templates. Those in `unescaped` print their values with `<%- %>`. */
export function templatesOf(project: Map<string, Item>, values: [string, string][], unescaped: Set<string>): Templates {
  const result: Templates = {
    files: new Map(),
    raw: [],
    links: [],
    replacements: [],
    inNames: new Set(),
    inCode: new Set(),
    inKeys: new Set(),
  };
  const counts = new Map<string, Replacement>();
  const note = (found: Found, path: string): string => {
    const { text, expression, name } = found;
    const entry = counts.get(`${text} ${expression}`) ?? { text, expression, name, count: 0, files: [] };
    counts.set(`${text} ${expression}`, entry);
    entry.count++;
    if (entry.files.at(-1) !== path) entry.files.push(path);
    return expression;
  };
  // Where a language finds its modules by their file and folder names, those are spelled as its code spells them.
  const moduleAt = new Map<string, string>();
  for (const path of [...project.keys()].filter((each) => NAMES_MODULES.test(each)))
    for (let part = path; part !== ''; part = parentOf(part)) moduleAt.set(part, `a${extname(path)}`);
  const spellingsFor = new Map(
    [...new Set(['', ...moduleAt.values()])].map((like) => [like, new Spellings(values, like)]),
  );
  const nameOf = (text: string, path: string): string =>
    text
      .split('/')
      .map((segment, index, all) =>
        (spellingsFor.get(moduleAt.get(all.slice(0, index + 1).join('/')) ?? '') as Spellings)
          .split(segment)
          .map((part) => {
            // Both would keep the {{ that follows from being read.
            if (typeof part === 'string')
              return part.replace(/[$\\]?\{\{|[$\\{]$/g, (mark) =>
                segment === part && !mark.endsWith('{{') ? mark : `{{ '${mark.replace('\\', '\\\\')}' }}`,
              );
            result.inNames.add(part.name);
            return `{{ ${note(part, path)} }}`;
          })
          .join(''),
      )
      .join('/');

  for (const [path, item] of project) {
    const name = nameOf(path, path);
    const target = item.kind === 'link' ? nameOf(item.target, path) : undefined;
    if (item.kind === 'link' && target !== item.target) {
      result.links.push({ path: name, target: target as string });
      continue;
    }
    const decoded = textOf(item);
    const parts =
      decoded && !isLockFile(path) ? new Spellings(values, path).split(decoded.text) : [decoded?.text ?? ''];
    const needsEnding = parts.length > 1 || ACTS_ON_GIT.test(fileNameOf(path));
    // Its name may be taken by the template of the file without `.ejs`.
    const isRaw = item.kind === 'file' && path.endsWith('.ejs') && !needsEnding && !project.has(path.slice(0, -4));
    const looksLikeTemplate = !needsEnding && !path.endsWith('.ejs') && /<%[=-]/.test(decoded?.text ?? '');
    if (isRaw || looksLikeTemplate) result.raw.push(name);
    if (item.kind !== 'file' || isRaw || !(needsEnding || path.endsWith('.ejs'))) {
      result.files.set(name, item);
      continue;
    }
    for (const answer of answersInCode(parts, path)) result[path.endsWith('.toml') ? 'inKeys' : 'inCode'].add(answer);
    const tag = unescaped.has(path) ? '<%-' : '<%=';
    const text = parts
      .map((part) => (typeof part === 'string' ? asTemplateText(part) : `${tag} ${note(part, path)} %>`))
      .join('');
    // A file without a tag is copied, and not rendered.
    result.files.set(
      `${name}.ejs`,
      decoded && text.includes('<%') ? { ...item, content: encodeText(text, decoded, path) } : item,
    );
  }
  result.replacements = [...counts.values()].sort((a, b) => b.count - a.count);
  return result;
}

function answersInCode(parts: (string | Found)[], path: string): string[] {
  const slots: (Slot & Found)[] = [];
  const mark = (part: Found): string =>
    part.expression === part.name ? wordFor(slots.push({ ...part, text: `a'"<#`, isAuthors: false }) - 1) : part.text;
  const marked = parts.map((part) => (typeof part === 'string' ? part : mark(part))).join('');
  if (slots.length > 0) placerFor(path, marked)?.(marked, slots, path);
  return slots.flatMap(({ doubt, name }) => (doubt ? name : []));
}
