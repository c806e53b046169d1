// Other people's text, in Markdown that a forge renders.

import { printable } from '../../base/escaping.js';

const BREAK = '\u200b';
const LONGEST_SPAN = 300;

/** An invisible space keeps it from mentioning anybody or closing an issue, also once it is part of a commit's message. */
function inert(text: string): string {
  return printable(text).replace(/@(?=\w)|#(?=\d)|<(?=!--)|\bGH-(?=\d)|\/issues\/(?=\d)/gi, `$&${BREAK}`);
}

function fenceFor(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

/** On one line, so that it cannot start one of GitLab's quick actions either. */
export function code(value: unknown): string {
  const line = [...String(value).replace(/[\r\n\u2028\u2029]+/g, ' ')];
  const text = inert(line.length > LONGEST_SPAN ? `${line.slice(0, LONGEST_SPAN).join('')}…` : line.join(''));
  const [fence, space] = [fenceFor(text, 1), /^`|`$|^ *$/.test(text) ? ' ' : ''];
  return fence + space + text + space + fence;
}

/** In a table, a bar ends the cell even inside code. */
export function cell(markdown: string): string {
  return markdown.replace(/(\\?)\|/g, (_, backslash) => `${backslash && backslash + BREAK}\\|`);
}

export function block(text: string, language = ''): string {
  const fence = fenceFor(text, 3);
  return `${fence}${language}\n${inert(text).trimEnd()}\n${fence}`;
}

export function link(label: string, url: string): string {
  return /^https?:\/\//.test(url)
    ? `[${label}](${url.replace(/[^\w:/.%~=&?+-]/g, (each) => Buffer.from(each).toString('hex').replace(/../g, '%$&'))})`
    : label;
}

/** The first `most` as a list. */
export function list(items: string[], most: number): string {
  const rest = items.length - most;
  return [...items.slice(0, most), ...(rest > 0 ? [`… and ${rest} more`] : [])].map((item) => `- ${item}`).join('\n');
}
