// The record's text: as Prettier and Biome would leave it, or in the layout that it was given.
import type { Node } from 'jsonc-parser';
import { RECORD_FILE } from '../base/home.js';
import { isPlainObject, sameData } from '../base/objects.js';
import { lineEndOf, withLineEnds } from '../base/text.js';
import { type Item, type Tree, textOf } from '../tree/item.js';
import type { RecordedSetup } from './format.js';
import { versionFor } from './record.js';
import { formatterStyle, type JsonStyle, USUAL_STYLE } from './style.js';

/** A value of the earlier text, with the means to read it. */
interface Earlier {
  node: Node | undefined;
  text: string;
}

const FIELDS =
  'source atTag extends select declined required answers askedAfter secrets setup migrations files modes asLeft moved ignored edited found secretFiles conflicts due changedAt mergedFrom'.split(
    ' ',
  );
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]/g;

/** `project` is as the run leaves it, but for the record. */
export function recordItem(setups: RecordedSetup[], project: Tree, root?: string): Item {
  const data = JSON.parse(JSON.stringify({ version: versionFor(setups), setups: setups.map(inOrder) }));
  const written = textOf(project.get(RECORD_FILE))?.text ?? '';
  const text = printLike(data, withLineEnds(written, '\n'), formatterStyle(project, root));
  return { kind: 'file', content: Buffer.from(withLineEnds(`${text}\n`, lineEndOf(written))) };
}

function inOrder(setup: RecordedSetup): object {
  return { ...Object.fromEntries(FIELDS.map((field) => [field, undefined])), ...setup };
}

function printLike(data: unknown, written: string, wanted: JsonStyle): string {
  const text = written.trim();
  const old = parsed(text);
  const indent = /\n([ \t]+)"/.exec(text)?.[1];
  if (old !== undefined && indent === undefined) return JSON.stringify(data);
  // Version 0.1.0 wrote it as JSON.stringify does.
  const isOurs = (): boolean =>
    text === print(old, wanted) || text === print(old, USUAL_STYLE) || text === JSON.stringify(old, null, 2);
  if (indent === undefined || (old !== undefined && isOurs())) return print(data, wanted);
  const lists = text.match(/^.*\[".*\],?$/gm) ?? [];
  const style = {
    usesTabs: indent === '\t',
    indentWidth: indent === '\t' ? wanted.indentWidth : indent.length,
    lineWidth: lists.reduce((widest, line) => Math.max(widest, line.length), wanted.lineWidth),
    expands: wanted.expands || text === JSON.stringify(old, null, indent),
  };
  const node = old === undefined ? undefined : importSync(import('jsonc-parser')).parseTree(text);
  return print(data, style, { node, text });
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function print(data: unknown, style: JsonStyle, { node: root, text }: Earlier = { node: undefined, text: '' }): string {
  const unit = style.usesTabs ? '\t' : ' '.repeat(style.indentWidth);
  const fits = (line: string, depth: number): boolean =>
    depth * style.indentWidth + line.length + (line.match(WIDE)?.length ?? 0) <= style.lineWidth;
  /** `around` is the other text of its line. */
  const visit = (value: unknown, node: Node | undefined, depth: number, around: string): string => {
    if (typeof value !== 'object' || value === null) return JSON.stringify(value);
    const before = node && text.slice(node.offset, node.offset + node.length);
    if (before && sameData(JSON.parse(before), value)) return before;
    const isList = Array.isArray(value);
    const flat = isList && !style.expands ? onOneLine(value) : undefined;
    if (flat && fits(around + flat, depth)) return flat;
    const entries = Object.entries(value);
    if (entries.length === 0) return isList ? '[]' : '{}';
    const nodes = new Map(
      node?.children?.map((child, index) =>
        child.type === 'property' ? [child.children?.[0]?.value, child.children?.[1]] : [String(index), child],
      ),
    );
    const lines: string[] = [];
    // Numbers fill their lines.
    const fills = flat !== undefined && entries.every(([, item]) => typeof item === 'number');
    for (const [index, [key, item]] of entries.entries()) {
      const [head, comma] = [isList ? '' : `${JSON.stringify(key)}: `, index < entries.length - 1 ? ',' : ''];
      const line = head + visit(item, nodes.get(key), depth + 1, head + comma) + comma;
      if (fills && index > 0 && fits(`${lines.at(-1)} ${line}`, depth + 1)) lines.push(`${lines.pop()} ${line}`);
      else lines.push(line);
    }
    const inner = lines.map((line) => `\n${unit.repeat(depth + 1)}${line}`).join('');
    return `${isList ? '[' : '{'}${inner}\n${unit.repeat(depth)}${isList ? ']' : '}'}`;
  };
  return visit(data, root, 0, '');
}

/** Undefined for what formatters always spread over lines: a map, or a table of lists. */
function onOneLine(value: unknown): string | undefined {
  if (!Array.isArray(value))
    return isPlainObject(value) && Object.keys(value).length > 0 ? undefined : JSON.stringify(value);
  const items = value.map(onOneLine);
  const isTable = value.length > 1 && value.every((item) => Array.isArray(item) && item.length > 1);
  return isTable || items.includes(undefined) ? undefined : `[${items.join(', ')}]`;
}
