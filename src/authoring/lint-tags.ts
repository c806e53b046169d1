// Templates take <%= name %>, and the config's own texts take {{ name }}. The wrong one comes out as it is written.

import { pathInside } from '../base/disk.js';
import { escapeRegExp } from '../base/escaping.js';
import { allQuestionsOf, type LoadedConfig } from '../config/model.js';
import { matcherFor } from '../tree/globs.js';
import { type Item, sizeOf, textOf } from '../tree/item.js';
import { copiesIn, ownWorkOf } from './config-files.js';
import { renderedIn } from './lint-copies.js';

/** Other tools read such tags in these. */
const OWN_TEMPLATE = /\.(ejs|erb|eex|heex|html?|jsp|aspx?|jst|tpl|tmpl|t)$/i;
const MOST_BYTES = 256 * 1024;

const smallText = (item: Item): string =>
  (item.kind === 'file' && sizeOf(item) < MOST_BYTES && textOf(item)?.text) || '';

export function lintTags(config: LoadedConfig): string[] {
  const names = allQuestionsOf(config)
    .map(({ name }) => escapeRegExp(name))
    .join('|');
  if (names === '' || config.origin.legacy) return [];
  const [ejsTag, braces] = [
    new RegExp(`<%[=-]\\s*(${names})\\s*%>`),
    new RegExp(`(?<![$\\\\{])\\{\\{\\s*(${names})\\s*\\}\\}`),
  ];

  const inActions = ownWorkOf(config).flatMap(({ key, actions }) =>
    actions.flatMap((action) => {
      const [tag, name] =
        ('content' in action &&
          typeof action.content === 'string' &&
          !OWN_TEMPLATE.test(action.to) &&
          ejsTag.exec(action.content)) ||
        [];
      return tag ? `Task "${key}" writes ${tag} as it is. In an action, an answer is written {{ ${name} }}.` : [];
    }),
  );
  const inFiles = copiesIn(config).flatMap((copying) => {
    const rendered = new Set(renderedIn(copying).map(([name]) => name));
    const isRaw = matcherFor(copying.action.raw, () => copying.items.map(([name]) => name));
    return copying.items.flatMap(([file, item]) => {
      if (copying.action.delimiters || isRaw(file) || (!rendered.has(file) && OWN_TEMPLATE.test(file))) return [];
      const [text, place] = [smallText(item), pathInside(config.origin.dir, `${copying.folder}/${file}`) ?? file];
      if (!rendered.has(file)) {
        const [tag] = ejsTag.exec(text) ?? [];
        return tag
          ? `${place} holds ${tag}, but is only copied. End its name in .ejs, or list it in "raw" if that is meant.`
          : [];
      }
      // With tags of its own, the braces are likely another tool's.
      const [tag, name] = (file.endsWith('.ejs') && !text.includes('<%') && braces.exec(text)) || [];
      return tag
        ? `${place} holds ${tag}, which stays as it is. In a template, an answer is written <%= ${name} %>.`
        : [];
    });
  });
  return [...inActions, ...inFiles];
}
