import { count, listSome } from '../base/wording.js';
import { shortNameOf } from '../rollout/addresses.js';
import { behindOf, gistOf, projectNamesOf, tallyOf } from '../rollout/report/summary.js';
import {
  conflictsIn,
  exitCodeOf,
  type RepositoryResult,
  type RolloutResult,
  type Status,
  UNMERGEABLE,
} from '../rollout/results.js';
import type { Colour, Output, Span } from './output.js';

const COLOURS: Record<Status, Colour> = {
  failed: 'red',
  conflict: 'yellow',
  'needs-answers': 'yellow',
  clean: 'green',
  declined: 'dim',
  current: 'dim',
  'not-following': 'dim',
};
const MOST_CLASHES = 10;

/** Gives the function that prints one repository's row. */
export function repositoryPrinter(output: Output): (result: RepositoryResult, all: string[]) => void {
  let width: number | undefined;
  return (result, all) => {
    const { repository, status, projects, request, pushed } = result;
    const error = result.error ?? projects.find((project) => project.error)?.error;
    width ??= Math.min(
      40,
      all.reduce((most, name) => Math.max(most, shortNameOf(name).length), 0),
    );
    const print = (...spans: Span[]): void => (exitCodeOf(status) === 0 ? output.say(...spans) : output.show(...spans));
    const behind = status === 'current' ? 0 : behindOf(projects);
    const extras = [
      ...(behind ? [`${count(behind, 'commit')} behind`] : []),
      ...(pushed ? ['pushed'] : result.postponed ? ['waits for a later run'] : []),
    ];
    print(`${shortNameOf(repository).padEnd(width)}  `, [COLOURS[status], status.padEnd(13)], `  ${gistOf(result)}`, [
      'dim',
      extras.length > 0 ? ` (${extras.join(', ')})` : '',
    ]);
    const lines = [
      ...(request
        ? [`${request.action === 'none' ? '' : `${request.action} `}${request.draft ? 'draft ' : ''}${request.url}`]
        : []),
      ...(error ? [...error.details.slice(output.mode.verbose ? 0 : -8), ...(error.hint ? [error.hint] : [])] : []),
      ...new Set(projects.flatMap(({ warnings }) => warnings.map((warning) => `Warning: ${warning}`))),
    ];
    for (const line of lines) print(`  ${line}`);
  };
}

export function printEnding({ repositories, clashes, dryRun, branch }: RolloutResult, output: Output): void {
  if (clashes.length > 0) output.say(['bold', '\nClashes, by file:']);
  for (const clash of clashes.slice(0, MOST_CLASHES)) {
    const { path, projects, lines } = clash;
    output.say(
      '  ',
      ['yellow', path],
      ` in ${count(projects.length, 'project')}: ${listSome(projectNamesOf(clash), 3)}`,
    );
    for (const { text, count: amount } of lines.slice(0, 2)) {
      const [first = '', more] = text.trim().split('\n');
      output.say(
        ['dim', `    in ${amount}, the config ${first ? 'wants: ' : 'removes edited lines'}`],
        first.slice(0, 100) + (more === undefined ? '' : ' …'),
      );
    }
  }
  if (clashes.length > MOST_CLASHES) output.say(['dim', `  … and ${clashes.length - MOST_CLASHES} more files`]);
  const tally = tallyOf(repositories).map(([status, amount]) => `${amount} ${status}`);
  const pushed = repositories.filter((each) => each.pushed).length;
  const ending = dryRun
    ? 'Dry run: nothing was pushed.'
    : pushed > 0
      ? `Pushed ${branch} to ${pushed} of them.`
      : 'Nothing new to push.';
  output.say(`\n${tally.join(', ') || 'No repository'}. ${ending}`);
  const postponed = repositories.filter((each) => each.postponed).length;
  if (postponed > 0) output.say(`${postponed} more would need a new request, which --limit leaves to a later run.`);
  if (repositories.some(({ status }) => status === 'needs-answers'))
    output.say(
      'Where answers are needed, run "projectsetup update" in the project. A new question can be given a default instead.',
    );
  const conflicts = repositories.flatMap(({ commit, projects }) =>
    commit && !dryRun ? projects.flatMap(conflictsIn) : [],
  );
  if (conflicts.some(({ reason }) => reason !== UNMERGEABLE))
    output.say(`To settle a conflict, check ${branch} out and run "projectsetup resolve" in the project's folder.`);
  if (conflicts.some(({ reason }) => reason === UNMERGEABLE))
    output.say(`Where ${branch} clashes with the default branch, merge the default branch into it.`);
}
