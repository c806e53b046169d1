import { readFileSync } from 'node:fs';
import { pathInside } from '../base/disk.js';
import { escapeRegExp } from '../base/escaping.js';
import { groupBy } from '../base/objects.js';
import { didYouMean } from '../base/wording.js';
import { allQuestionsOf, type LoadedConfig } from '../config/model.js';
import { dataFormatOf } from '../formats/data-file.js';
import { toEnabledOption, typeOf } from '../interview/prepare-question.js';
import { textOf } from '../tree/item.js';
import { copiesIn, ownWorkOf } from './config-files.js';
import { renderedIn } from './lint-copies.js';

const HOLDER = '(?<![\\w$.])(?:(?:answers|config|data|locals|[ad])\\??\\.)?';
const TEXT = `(['"\`])([^'"\`$\\\\\\n]+)\\1`;

/** Finds `kind === 'apii'` in conditions, functions, hooks, templates and their names. */
export function lintComparisons(config: LoadedConfig): string[] {
  const choices = fixedChoicesOf(config);
  if (choices.length === 0) return [];
  const codes = codeIn(config);
  return choices.flatMap(([name, values]) => {
    const answer = `${HOLDER}${escapeRegExp(name)}(?![\\w$])`;
    const patterns = [`${answer}\\s*[!=]==?\\s*${TEXT}`, `${TEXT}\\s*[!=]==?\\s*${answer}(?![.(])`].map(
      (source) => new RegExp(source, 'g'),
    );
    if (values.isList) patterns.push(new RegExp(`${answer}\\??\\.includes\\(\\s*${TEXT}`, 'g'));
    return codes.flatMap(([place, code]) =>
      patterns
        .flatMap((pattern) =>
          [...code.replace(/typeof\s+/g, 'typeof_').matchAll(pattern)].map(([, , value = '']) => value),
        )
        .filter((value) => !values.all.includes(value))
        .map(
          (value) =>
            `${place} compares "${name}" with "${value}", which is not one of its choices.${didYouMean(value, values.all)}`,
        ),
    );
  });
}

/** The answers that can only be one of a list, whichever question asks for them. */
function fixedChoicesOf(config: LoadedConfig): [string, { all: string[]; isList: boolean }][] {
  const questions = allQuestionsOf(config);
  return [...groupBy(questions, ({ name }) => name)].flatMap(
    ([name, asking]): [string, { all: string[]; isList: boolean }][] => {
      const isFixed = asking.every(
        (each) => Array.isArray(each.choices) && !each.filter && !each.source && typeOf(each) !== 'input',
      );
      const all = asking.flatMap(({ choices }) =>
        Array.isArray(choices) ? choices.map((choice) => String(toEnabledOption(choice).value)) : [],
      );
      return isFixed && !all.some((value) => value.includes('{{'))
        ? [[name, { all, isList: asking.every((each) => typeOf(each) === 'checkbox') }]]
        : [];
    },
  );
}

function codeIn(config: LoadedConfig): [place: string, code: string][] {
  const { dir, file, modules } = config.origin;
  const fieldsOf = (value: unknown, key = '', depth = 0): string[] => {
    if (typeof value === 'function') return [String(value)];
    if (typeof value === 'string')
      return key === 'when' || key === 'each' || key === 'filters'
        ? [value]
        : (value.match(/(?<![$\\])\{\{.*?\}\}/gs) ?? []);
    if (typeof value !== 'object' || value === null || depth > 6) return [];
    return Object.entries(value).flatMap(([inner, item]) => fieldsOf(item, key === 'filters' ? key : inner, depth + 1));
  };
  const tasks = ownWorkOf(config);
  const templates = copiesIn(config).flatMap((copying): [string, string][] => {
    const [open, close] = (copying.action.delimiters ?? ['<%', '%>']).map(escapeRegExp);
    const tags = new RegExp(`${open}(?![%#])[^]*?${close}`, 'g');
    const placeOf = (name: string): string => pathInside(dir, `${copying.folder}/${name}`) ?? name;
    return [
      ...copying.items.flatMap(([name]): [string, string][] =>
        name.includes('{{') ? [[`The name ${placeOf(name)}`, name]] : [],
      ),
      ...renderedIn(copying).map(([name, item]): [string, string] => [
        placeOf(name),
        textOf(item)?.text.match(tags)?.join('\n') ?? '',
      ]),
    ];
  });
  const hooks = modules.knownFiles.filter((path) => pathInside(dir, path) !== file && !dataFormatOf(path));
  return [
    [file, fieldsOf([config.questions, config.intro, config.outro]).join('\n')],
    ...[...config.nodes.values()].map(({ route, when }): [string, string] => [
      `The route "${route}"`,
      fieldsOf(when, 'when').join(),
    ]),
    ...tasks.map(({ key, questions, compute, actions }): [string, string] => [
      `Task "${key}"`,
      fieldsOf([questions, compute, actions]).join('\n'),
    ]),
    ...hooks.map((path): [string, string] => [pathInside(dir, path) ?? path, readFileSync(path, 'utf8')]),
    ...templates,
  ];
}
