// EJS spends most of its time on the text between the tags: scanning it, and making JavaScript of it for V8 to read again.
// Here only the tags, a template's shape, become code, and the text comes in as data. Templates of one shape share their code.

import { type Escape, escapeMarkup } from '../base/escaping.js';

/** What a template's code prints to. The less that code says, the quicker it compiles. */
class Sheet {
  made = '';

  constructor(
    private readonly texts: string[],
    private readonly escapeValue: Escape,
  ) {}

  text(index: number): void {
    this.made += this.texts[index];
  }

  raw(value: unknown): void {
    if (value !== undefined && value !== null) this.made += value;
  }

  escaped(value: unknown): void {
    this.raw(this.escapeValue(value));
  }
}

type Compiled = (this: Sheet, locals: object) => string;

const HARMLESS_OPTIONS = ['escape', 'cache', 'openDelimiter', 'delimiter', 'closeDelimiter'];
const INCLUDE_OPTIONS = ['filename', 'includer'];
/** What only EJS's own code has. */
const EJS_NAMES = /__(append|output|line)|escapeFn|rethrow|\b(arguments|this)\b/;
const MOST_SHAPES = 500;

const compiled = new Map<string, Compiled>();

/** Renders as EJS does, which a property test checks. Undefined for a template that has to go to EJS itself. */
export function compileByShape(text: string, options: Record<string, unknown>): ((data: object) => string) | undefined {
  const { openDelimiter = '<', delimiter = '%', closeDelimiter = '>', escape: escapeValue = escapeMarkup } = options;
  const isHarmless = (name: string): boolean =>
    HARMLESS_OPTIONS.includes(name) || (INCLUDE_OPTIONS.includes(name) && !text.includes('include'));
  const isUsual = `${openDelimiter}${delimiter}${closeDelimiter}` === '<%>' && Object.keys(options).every(isHarmless);
  const { code, texts } = (isUsual && split(text)) || {};
  if (code === undefined || !texts || EJS_NAMES.test(code)) return undefined;
  const render =
    compiled.get(code) ??
    (new Function('locals', `with(locals){const __sheet=this${code};return __sheet.made}`) as Compiled);
  if (compiled.size < MOST_SHAPES) compiled.set(code, render);
  return (data) => render.call(new Sheet(texts, escapeValue as Escape), data);
}

/** Undefined where a tag is escaped, empty, open or inside another, which EJS has its own ways with. */
function split(template: string): { code: string; texts: string[] } | undefined {
  const texts: string[] = [];
  let code = '';
  for (let position = 0, closing = ''; ; ) {
    const open = template.indexOf('<%', position);
    const close = template.indexOf('%>', position);
    if (open === -1 ? close !== -1 : close < open + 3) return undefined;
    const tag = open === -1 ? '' : template.slice(open + 2, close);
    const opening = tag !== '' && '_=#-'.includes(tag[0] as string) ? (tag[0] as string) : '';
    let text = template.slice(position, open === -1 ? undefined : open);
    if (closing === '_') text = text.replace(/^[ \t]+/, '');
    if (opening === '_') text = text.replace(/(?<![ \t])[ \t]+$/, '');
    if (closing !== '') text = text.replace(/^(\r\n|\r|\n)/, '');
    if (text !== '') code += `;__sheet.text(${texts.push(text) - 1})\n`;
    if (open === -1) return { code, texts };

    closing = tag.endsWith('_') || tag.endsWith('-') ? (tag.at(-1) as string) : '';
    const inner = tag.slice(opening.length, tag.length - closing.length);
    if (inner === '' || tag.startsWith('%') || tag.endsWith('%') || tag.endsWith('<') || tag.includes('<%'))
      return undefined;
    if (opening === '=') code += `;__sheet.escaped(${withoutSemicolon(inner)}\n)\n`;
    else if (opening === '-') code += `;__sheet.raw(${withoutSemicolon(inner)}\n)\n`;
    else if (opening !== '#') code += `;${inner}\n`;
    position = close + 2;
  }
}

function withoutSemicolon(code: string): string {
  return code.includes(';') ? code.replace(/;\s*$/, '') : code;
}
