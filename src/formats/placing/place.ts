// Makes an answer read back as itself from the file that it is printed into.

import { escapeMarkup } from '../../base/escaping.js';
import { formatOf, isXml } from '../table.js';
import { placeInCode } from './in-code.js';
import { placeInCsv, withoutFormula } from './in-csv.js';
import { placeInEnv } from './in-env.js';
import { placeInHtml } from './in-html.js';
import { placeInXml } from './in-xml.js';
import { JSON_LIKE, languageOf, TOML } from './languages.js';
import { filled, type Placer, type Slot, wordFor } from './slots.js';

const TABLE = /\.[ct]sv$/;

const PAGE = /\.(mdx?|markdown)$/;
const FRONT_MATTER = /^(---|\+\+\+)\r?\n[\s\S]*?\n(?=\1\r?(\n|$))/;

function nameOf(path: string): string {
  return path.toLowerCase().replace(/^.*\/|(?<=.)\.(example|sample|template|dist)$/g, '');
}

/** Undefined for a file in which any text is just text, or whose type we do not know. */
export function placerFor(path: string, text: string): Placer | undefined {
  const format = formatOf(path, text)?.name;
  if (format === 'YAML') return importSync(import('./in-yaml.js')).placeInYaml;
  const [head, fence] = (PAGE.test(nameOf(path)) && FRONT_MATTER.exec(text)) || [];
  if (head) return (marked, slots) => placeInPage(marked, slots, fence === '---' ? 'a.yaml' : 'a.toml');
  if (format === '.env') return placeInEnv;
  if (TABLE.test(nameOf(path))) return placeInCsv;
  if (/\.html?$/i.test(path)) return placeInHtml;
  if (isXml(path, text)) return placeInXml;
  const language = format === 'JSON' ? JSON_LIKE : format === 'TOML' ? TOML : languageOf(nameOf(path), text);
  return language && ((marked, slots) => placeInCode(marked, slots, path, language));
}

function placeInPage(text: string, slots: Slot[], like: string): string {
  const [start, end] = [text.indexOf('\n') + 1, FRONT_MATTER.exec(text)?.[0].length ?? 0];
  const data = text.slice(start, end);
  return text.slice(0, start) + (placerFor(like, data) as Placer)(data, slots, like) + filled(text.slice(end), slots);
}

/** `value` as a string of that file's type, with its quotes. */
export function quotedFor(path: string, value: string): string {
  const [name, format] = [nameOf(path), formatOf(path, '')?.name];
  if (format === '.env') return importSync(import('../env.js')).spellEnv(value, path, "'");
  if (TABLE.test(name)) return `"${withoutFormula(value).replaceAll('"', '""')}"`;
  if (isXml(path, '') || /\.x?html?$/.test(name)) return `"${escapeMarkup(value)}"`;
  const language = format ? undefined : languageOf(name, '');
  if (!language) return JSON.stringify(value);
  const quote = language.isShell || name.endsWith('.sql') ? "'" : '"';
  return placeInCode(quote + wordFor(0) + quote, [{ text: value, isAuthors: false }], '', language);
}
