// What Tab offers where the word is a route or an answer.

import { homedir } from 'node:os';
import { Project } from '../apply/project.js';
import { ProjectView } from '../apply/project-view.js';
import { inspect, realPath } from '../base/disk.js';
import { isPlainObject, type PlainObject } from '../base/objects.js';
import { allQuestionsOf, forkOf, type LoadedConfig, lineageOf } from '../config/model.js';
import { choosable } from '../interview/asker.js';
import { spellOption } from '../interview/convert.js';
import { matchRoute } from '../interview/find-route.js';
import { toStaticOption, typeOf } from '../interview/prepare-question.js';
import { ConfigPool } from '../operations/config-pool.js';
import { hasRecord, projectAbove } from '../operations/find-projects.js';
import { loadFollowed, requireFollowed } from '../operations/followed.js';
import { openConfig } from '../operations/open-config.js';
import { checkRecordedSource } from '../operations/trust.js';
import type { RecordedSetup } from '../record/format.js';
import { Reporter } from '../secrets/reporter.js';
import { isTrusted } from '../source/history.js';
import { folderSource } from '../source/source.js';
import type { CommandSpec } from './command-spec.js';
import { type Invocation, parseArguments } from './parse-arguments.js';
import { sourceFromFlags } from './source-from-flags.js';

/** Without a config that may run, a project's record still has some names. */
interface Known {
  config?: LoadedConfig;
  setup?: RecordedSetup;
}

/** The words that could stand for the last one of `line`. A config only runs if this user has trusted it, and nothing is fetched. */
export async function completionsOf(line: string, commands: CommandSpec[]): Promise<string[]> {
  const words = wordsOf(line).slice(1);
  const [, joined = '', typed = ''] = /^(--(?:select|skip|set)=)?(.*)$/s.exec(words.pop() ?? '') ?? [];
  const flag = joined ? joined.slice(0, -1) : words.at(-1);
  const invocation = parseArguments([...words, `${joined}x`], commands, () => {});
  const command = invocation?.spec.name;
  const isArgument = (command === 'add' || command === 'remove') && invocation?.args.at(-1) === 'x';
  const isRoute = flag === '--select' || flag === '--skip' || isArgument;
  if (!invocation || !(isRoute || flag === '--set') || typed.startsWith('-')) return [];

  const known = await knownTo(invocation);
  // Routes and choices come in lists.
  const head = /^.*,/s.exec(typed)?.[0] ?? (isRoute ? '' : (/^.*?=/.exec(typed)?.[0] ?? ''));
  const offers = known.flatMap((each) =>
    isRoute ? routesOf(each, isArgument ? command : undefined) : answersOf(each, /^(.*?)=/.exec(typed)?.[1]),
  );
  const fitting = offers.map((offer) => head + offer).filter((offer) => offer.startsWith(typed));
  return [...new Set(fitting)].filter((offer) => !/\p{Cc}/u.test(offer)).map((offer) => joined + offer);
}

/** As a shell would split it. The last word is empty if the line ends in a space. */
function wordsOf(line: string): string[] {
  const words = `${line}\0`.match(/(?:\\.|"[^"]*"?|'[^']*'?|[^\s"'\\])+/gs) ?? [];
  return words.map((word) =>
    word
      .replace(/^~(?=\/)/, () => homedir())
      .replace(/\\(.)|"([^"]*)"?|'([^']*)'?/gs, '$1$2$3')
      .replace('\0', ''),
  );
}

async function knownTo({ spec, args, flags }: Invocation): Promise<Known[]> {
  const reporter = new Reporter();
  if (spec.arguments[0]?.name === '[source]') {
    const [first] = flags.dir === undefined ? args : [];
    const isFolder = spec.group === 'writing' && inspect(first ?? '.')?.isDirectory() && !flags.branch;
    const source = isFolder && !flags.dir ? folderSource(first ?? '.', flags.subdir) : sourceFromFlags(first, flags);
    return source && isTrusted(source) ? [{ config: await openConfig(source, { offline: true }, reporter) }] : [];
  }
  const named = spec.arguments[0]?.name === '[project...]' ? args[0] : undefined;
  const root = named ?? (hasRecord('.') ? '.' : (projectAbove(realPath('.')) ?? '.'));
  const project = new ProjectView(new Project(root));
  const options = { given: {}, dryRun: true, pool: new ConfigPool(reporter, true) };
  const known: Known[] = [];
  for (const followed of requireFollowed(project)) {
    checkRecordedSource(followed.source);
    const loading = isTrusted(followed.source) ? loadFollowed(followed, project.root, true, options) : undefined;
    known.push({ setup: followed.setup, config: await loading?.catch(() => undefined) });
  }
  return known;
}

function routesOf({ config, setup }: Known, verb: string | undefined): string[] {
  const { select = [], declined = [] } = setup ?? {};
  if (!config) return [...(verb === 'add' ? [] : select), ...(verb === 'remove' ? [] : declined)];
  const chosen = new Set(select.flatMap((route) => config.nodes.get(route) ?? []).flatMap(lineageOf));
  const nodes = [...config.nodes.values()].filter((node) => {
    const { kind } = forkOf(config, node);
    return verb === 'remove' ? kind === 'manyOf' && chosen.has(node) : kind !== 'allOf' && !(verb && chosen.has(node));
  });
  const shortNames = nodes.flatMap(({ task }) => (matchRoute(config, task.key).length === 1 ? task.key : []));
  const repeatables = [...config.tasks.values()].flatMap((task) => (task.repeatable && verb === 'add' ? task.key : []));
  return [...nodes.map(({ route }) => route), ...shortNames, ...repeatables];
}

/** The names of the answers, or the choices for one of them. */
function answersOf({ config, setup }: Known, name: string | undefined): string[] {
  const questions = config ? allQuestionsOf(config) : [];
  if (name === undefined)
    return [...questions.map((each) => each.name), ...answerNamesIn(setup?.answers ?? {})].map((each) => `${each}=`);
  return questions
    .filter((question) => question.name === name)
    .flatMap((question) => {
      if (typeOf(question) === 'confirm') return ['true', 'false'];
      const options = Array.isArray(question.choices) ? question.choices.map(toStaticOption) : [];
      return choosable(options).map(spellOption);
    });
}

function answerNamesIn(answers: PlainObject): string[] {
  return Object.entries(answers).flatMap(([name, value]) =>
    isPlainObject(value) ? answerNamesIn(value).map((inner) => `${name}.${inner}`) : name,
  );
}
