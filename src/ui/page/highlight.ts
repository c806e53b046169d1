import hljs from 'highlight.js/lib/core';
import bash from 'highlight.js/lib/languages/bash';
import c from 'highlight.js/lib/languages/c';
import csharp from 'highlight.js/lib/languages/csharp';
import css from 'highlight.js/lib/languages/css';
import dockerfile from 'highlight.js/lib/languages/dockerfile';
import go from 'highlight.js/lib/languages/go';
import ini from 'highlight.js/lib/languages/ini';
import java from 'highlight.js/lib/languages/java';
import javascript from 'highlight.js/lib/languages/javascript';
import json from 'highlight.js/lib/languages/json';
import kotlin from 'highlight.js/lib/languages/kotlin';
import makefile from 'highlight.js/lib/languages/makefile';
import markdown from 'highlight.js/lib/languages/markdown';
import php from 'highlight.js/lib/languages/php';
import python from 'highlight.js/lib/languages/python';
import ruby from 'highlight.js/lib/languages/ruby';
import rust from 'highlight.js/lib/languages/rust';
import scss from 'highlight.js/lib/languages/scss';
import sql from 'highlight.js/lib/languages/sql';
import typescript from 'highlight.js/lib/languages/typescript';
import xml from 'highlight.js/lib/languages/xml';
import yaml from 'highlight.js/lib/languages/yaml';

const LANGUAGES = {
  bash,
  c,
  csharp,
  css,
  dockerfile,
  go,
  ini,
  java,
  javascript,
  json,
  kotlin,
  makefile,
  markdown,
  php,
  python,
  ruby,
  rust,
  scss,
  sql,
  typescript,
  xml,
  yaml,
};
for (const [name, language] of Object.entries(LANGUAGES)) hljs.registerLanguage(name, language);

/** Names that highlight.js does not know by their ending. */
const OTHER_NAMES: [RegExp, string][] = [
  [/^(docker|container)file/, 'dockerfile'],
  [/^\.env|^\.(editorconfig|npmrc|\w+ignore)$|\.(cfg|properties)$/, 'ini'],
  [/\.(vue|svelte|astro|csproj|props)$/, 'xml'],
  [/^\.\w+rc$|\.(json5|webmanifest)$/, 'json'],
];
/** Beyond this, highlighting would make typing in the form slow. */
const MOST_CHARACTERS = 100_000;

export interface Token {
  text: string;
  /** As highlight.js names it, such as `hljs-string`. */
  kind: string;
}

/** The lines of `text`. They are tokens and not markup, so that the page only ever shows a file's content as text. */
export function highlight(text: string, path: string): Token[][] {
  const name = path.toLowerCase().replace(/^.*\//, '');
  const ending = name.replace(/^.*\./, '');
  const language = hljs.getLanguage(ending) ? ending : OTHER_NAMES.find(([pattern]) => pattern.test(name))?.[1];
  const plain = text.replaceAll('\r\n', '\n').replace(/\n$/, '');
  const lines: Token[][] = [[]];
  const add = (piece: string, kind: string): void => {
    for (const [index, part] of piece.split('\n').entries()) {
      if (index > 0) lines.push([]);
      if (part !== '') lines.at(-1)?.push({ text: part, kind });
    }
  };
  const visit = (node: Node, kind: string): void => {
    if (node instanceof Text) add(node.data, kind);
    for (const child of node.childNodes) visit(child, (node instanceof Element && node.className) || kind);
  };
  // An HTML parser would take a lone carriage return for a line end.
  if (!language || plain.length > MOST_CHARACTERS || plain.includes('\r')) add(plain, '');
  else {
    const inert = document.createElement('template');
    inert.innerHTML = hljs.highlight(plain, { language, ignoreIllegals: true }).value;
    visit(inert.content, '');
  }
  return lines;
}
