import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathInside } from '../base/disk.js';
import { escapeRegExp } from '../base/escaping.js';
import { groupBy } from '../base/objects.js';
import { didYouMean } from '../base/wording.js';
import { allQuestionsOf, type LoadedConfig } from '../config/model.js';
import { dataFormatOf } from '../formats/data-file.js';
import { toEnabledOption, typeOf } from '../interview/prepare-question.js';
import { includedFile } from '../plan/template-store.js';
import { textOf } from '../tree/item.js';
import { copiesIn, ownWorkOf } from './config-files.js';
import { renderedIn } from './lint-copies.js';

const HOLDER = '(?:answers|config|data|locals|[ad])\\??\\.';
const TEXT = `(['"\`])([^'"\`$\\\\\\n]+)\\1`;
const ASSIGNMENT = new RegExp(
  `(?:\\bif ?\\(|\\{\\{\\s*if |&&|\\|\\|)\\s*(?:\\{\\{\\s*)?(?:${HOLDER})?([\\w$.]+)\\s*=(?![=>])`,
  'g',
);

/** Finds `kind === 'apii'` and `kind = 'api'` in conditions, functions, hooks, templates and their names. */
export function lintComparisons(config: LoadedConfig): string[] {
  if (allQuestionsOf(config).length === 0) return [];
  const codes = codeIn(config);
  return [...assignmentsIn(codes, config), ...unknownChoicesIn(codes, config)];
}

function assignmentsIn(codes: Code[], config: LoadedConfig): string[] {
  const names = new Set(allQuestionsOf(config).map(({ name }) => name));
  return codes.flatMap(([place, code]) =>
    [...code.matchAll(ASSIGNMENT)].flatMap(([, name = '']) =>
      names.has(name)
        ? `${place} has "${name} =" in a condition, which sets the answer. To compare, write "${name} ===".`
        : [],
    ),
  );
}

function unknownChoicesIn(codes: Code[], config: LoadedConfig): string[] {
  return fixedChoicesOf(config).flatMap(([name, { all, isList }]) =>
    codes.flatMap(([place, code, shadowed]) =>
      (shadowed?.includes(name) ? [] : comparedWith(name, isList, code))
        .filter((value) => !all.includes(value))
        .map(
          (value) =>
            `${place} compares "${name}" with "${value}", which is not one of its choices.${didYouMean(value, all)}`,
        ),
    ),
  );
}

function comparedWith(name: string, isList: boolean, written: string): string[] {
  const code = written.replace(/^\s*\/\/.*|\s\/\/ .*|(?<!\S)\/\*[\s\S]*?\*\//gm, '').replace(/typeof\s+/g, 'typeof_');
  const word = `${escapeRegExp(name)}(?![\\w$])`;
  const isVariable = new RegExp(`for\\s*\\((const|let)\\b[^)=]*\\b${word}[^)=]* of |(const|let) ${word}`).test(code);
  const answer = `(?<![\\w$.])(?:${HOLDER})${isVariable ? '' : '?'}${word}`;
  const matches = (source: string, text = code): string[][] => [...text.matchAll(new RegExp(source, 'g'))];
  return [
    ...matches(`${answer}\\s*[!=]==?\\s*${TEXT}`),
    ...matches(`${TEXT}\\s*[!=]==?\\s*${answer}(?![.(])`),
    ...(isList ? matches(`${answer}\\??\\.includes\\(\\s*${TEXT}`) : []),
    ...matches(`\\[([^[\\]]*)\\]\\.includes\\(\\s*${answer}\\s*\\)`).flatMap(([, list]) => matches(TEXT, list)),
    ...matches(`switch\\s*\\(\\s*${answer}\\s*\\)((?:(?!switch)[^])*)`).flatMap(([, body]) =>
      matches(`case\\s*${TEXT}`, body),
    ),
  ].map(([, , value = '']) => value);
}

/** A function's source, in which its first parameter is called `answers`. */
function sourceOf(code: unknown): string {
  const first = /^(?:async\s*)?(?:[\w$\s]*\(\s*)?([\w$]+)\s*(?:[,)]|=>)/.exec(String(code))?.[1];
  return first
    ? String(code).replace(new RegExp(`(?<![\\w$.])${escapeRegExp(first)}(?=\\??\\.)`, 'g'), 'answers')
    : String(code);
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

/** `shadowed` are the names that mean something else there. */
type Code = [place: string, code: string, shadowed?: string[]];

function codeIn(config: LoadedConfig): Code[] {
  const { dir, file, modules } = config.origin;
  const fieldsOf = (value: unknown, key = '', depth = 0): string[] => {
    if (typeof value === 'function') return [sourceOf(value)];
    if (typeof value === 'string')
      return key === 'when' || key === 'each' || key === 'filters'
        ? [`if (${value})`]
        : (value.match(/(?<![$\\])\{\{.*?\}\}/gs) ?? []);
    if (typeof value !== 'object' || value === null || depth > 6) return [];
    return Object.entries(value).flatMap(([inner, item]) => fieldsOf(item, key === 'filters' ? key : inner, depth + 1));
  };
  const tasks = ownWorkOf(config);
  const templates = copiesIn(config).flatMap((copying): Code[] => {
    const [open, close] = (copying.action.delimiters ?? ['<%', '%>']).map(escapeRegExp);
    const tags = new RegExp(`${open}(?![%#])[^]*?${close}`, 'g');
    const placeOf = (name: string): string => pathInside(dir, `${copying.folder}/${name}`) ?? name;
    return [
      ...copying.items.flatMap(([name]): [string, string][] =>
        name.includes('{{') ? [[`The name ${placeOf(name)}`, name]] : [],
      ),
      ...renderedIn(copying).flatMap(([name, item]): Code[] => {
        const code = textOf(item)?.text.match(tags)?.join('\n') ?? '';
        const partials = [...code.matchAll(/\binclude\((['"])(.+?)\1\)/g)].flatMap(
          ([, , partial = '']) => includedFile(partial, join(copying.folder, name), dir) ?? [],
        );
        const shadowed = Object.keys(copying.action.data ?? {});
        return [
          [placeOf(name), code, shadowed],
          ...partials.map(
            (path): Code => [
              pathInside(dir, path) ?? path,
              readFileSync(path, 'utf8').match(tags)?.join('\n') ?? '',
              shadowed,
            ],
          ),
        ];
      }),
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
