import type { Operation } from '../apply/carry-out.js';
import { settleConflicts } from '../apply/conflicts.js';
import { compareStaging } from '../apply/transaction.js';
import { checkValues, configFrom, readProject } from '../authoring/from-project/config-from.js';
import { suggestedValues } from '../authoring/from-project/suggestions.js';
import { type Replacement, templatesOf } from '../authoring/from-project/templates.js';
import { realPath } from '../base/disk.js';
import { cancellation, messageOf, usageError } from '../base/errors.js';
import type { Outcome } from '../base/outcome.js';
import { count, listSome } from '../base/wording.js';
import type { LoadedConfig } from '../config/model.js';
import type { RunOptions } from '../operations/options.js';
import { interviewFor } from '../operations/set-up.js';
import { makePlan } from '../plan/make-plan.js';
import { EMPTY_TREE } from '../tree/disk-tree.js';
import type { Item } from '../tree/item.js';
import type { Flags } from './flags.js';
import { parseSettings } from './given-from-flags.js';
import type { Output } from './output.js';
import type { Job } from './run-job.js';
import type { Session } from './session.js';
import { printSetup } from './summary.js';

type Values = [name: string, value: string][];

/** Writes the starter, with a config made from the project in place of its samples. */
export async function jobFrom(
  starter: LoadedConfig,
  folder: string,
  options: RunOptions,
  flags: Flags,
  session: Session,
): Promise<Job> {
  const { reporter, output } = session;
  const from = realPath(String(flags.from));
  if (from === realPath(folder))
    throw usageError('The config needs a folder of its own.', {
      hint: 'For example: projectsetup init ../my-config --from .',
    });
  const project = await readProject(from, reporter);
  const asks = session.interactive && !flags.yes;
  const given = Object.entries(parseSettings(flags.set)) as Values;
  const values = asks && given.length === 0 ? await askForValues(project, from, session) : given;
  checkValues(values);
  const { files, replacements } = await configFrom(project, values, reporter);
  const unfound = values.find(([name]) => !replacements.some((each) => each.name === name));
  if (unfound)
    throw usageError(`"${unfound[1]}" stands nowhere in ${from}, so "${unfound[0]}" would change nothing.`, {
      hint: 'Give the value as the project spells it.',
    });
  if (values.length === 0)
    reporter.log('warn', 'The config asks nothing. To turn a value into a question, add --set name=value.');
  for (const [name, value] of values.filter(([, each]) => /^\p{L}+$/u.test(each)))
    reporter.log(
      'warn',
      `"${value}" is one word, so its case style (my-app, my_app, myApp) is a guess in each place. Try the config with two words for "${name}", and read the result.`,
    );
  printReplacements(replacements, output);
  if (asks && !options.dryRun && !(await (await session.terminal()).confirm('Make the config with these?', true)))
    throw cancellation();

  const operation: Operation = async (view) => {
    const interview = await interviewFor(starter, view.root, options, reporter);
    const { plan } = await makePlan(interview, { project: view.root, tree: EMPTY_TREE, reporter, withOutro: true });
    for (const path of plan.files.keys()) if (/^(templates|tasks)\//.test(path)) plan.files.delete(path);
    for (const [path, item] of files) plan.files.set(path, { item, task: 'starter', basis: 'own', edits: [] });
    const writing = compareStaging(plan, view.read(), () => false);
    if ((await settleConflicts(writing.changes, options.onConflict)).size > 0)
      reporter.log('warn', 'Some files of yours were kept, so the config there is not the one that was checked.');
    const about = { action: 'setup' as const, source: { dir: from }, select: [], answers: Object.fromEntries(values) };
    return { transaction: { ...writing, isSetup: true }, about };
  };
  const print = (outcome: Outcome): void => {
    printSetup(outcome, output);
    output.say(
      ['green', 'Checked: '],
      `once committed, this config gives back the project's ${count(project.size, 'file')} byte for byte.`,
    );
    if (!outcome.dryRun) output.say(`\n${starter.outro}`);
  };
  return { operation, options, print, more: () => ({ replacements }) };
}

async function askForValues(project: Map<string, Item>, folder: string, session: Session): Promise<Values> {
  const terminal = await session.terminal();
  const options = suggestedValues(project, folder).flatMap((pair) => {
    const { replacements } = templatesOf(project, [pair], new Set());
    const places = replacements.reduce((sum, each) => sum + each.count, 0);
    return places > 0 ? { name: `${pair[0]}: ${pair[1]} (${count(places, 'place')})`, value: pair } : [];
  });
  const values = (await terminal.tick(
    'Which values differ from project to project?',
    options,
    options.slice(0, 1).map(({ value }) => value),
  )) as Values;
  for (;;) {
    const more = await terminal.text('Another one, as name=value (Enter for none)', false);
    if (more === '') return values;
    try {
      const added = Object.entries(parseSettings([more])) as Values;
      checkValues([...values, ...added]);
      values.push(...added);
    } catch (error) {
      session.output.tell(['red', `> ${messageOf(error)}`]);
    }
  }
}

function printReplacements(replacements: Replacement[], output: Output): void {
  const width = (field: 'text' | 'expression'): number =>
    Math.min(30, Math.max(...replacements.map((each) => each[field].length)));
  for (const { text, expression, count: amount, files } of replacements)
    output.say(
      `  ${text.padEnd(width('text'))}  `,
      ['cyan', expression.padEnd(width('expression'))],
      ['dim', `  ${amount} in ${listSome(files, 2)}`],
    );
}
