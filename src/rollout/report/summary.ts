// The words that the terminal and both reports share.

import { quoteCommand } from '../../base/escaping.js';
import { count, listSome } from '../../base/wording.js';
import { changesDisk } from '../../tree/changes.js';
import { shortNameOf } from '../addresses.js';
import {
  type Clash,
  conflictsIn,
  type ProjectResult,
  pathIn,
  type RepositoryResult,
  STATUSES,
  type Status,
} from '../results.js';

export const MEANINGS: Record<Status, string> = {
  failed: 'Something went wrong',
  conflict: 'Clashes with edits there',
  'needs-answers': 'A question has no default',
  clean: 'Updates without a conflict',
  declined: 'Its request was closed',
  current: 'Nothing to change',
  'not-following': 'Does not use this config',
};

export function tallyOf(repositories: RepositoryResult[]): [Status, number][] {
  return STATUSES.map((status): [Status, number] => [
    status,
    repositories.filter((each) => each.status === status).length,
  ]).filter(([, amount]) => amount > 0);
}

export function behindOf(projects: ProjectResult[]): number | undefined {
  const known = projects.flatMap(({ behind }) => behind ?? []);
  return known.length > 0 ? Math.max(...known) : undefined;
}

/** A few words on why it has its status. */
export function gistOf({ status, error, reason, projects }: RepositoryResult): string {
  const failing = projects.find((project) => project.error === error || project.error?.message === error?.message);
  if (error) return failing && failing.path !== '.' ? `In ${failing.path}: ${error.message}` : error.message;
  if (status === 'conflict') {
    const paths = projects.flatMap((project) => conflictsIn(project).map(({ path }) => pathIn(project, path)));
    return listSome(paths, 3) || (projects.find((project) => project.error)?.error?.message ?? '');
  }
  if (status === 'needs-answers') {
    const questions = projects.flatMap(({ unanswered }) => unanswered.map(({ question }) => question));
    return listSome([...new Set(questions.map((question) => question.replace(/:\s*$/, '')))], 2);
  }
  if (status === 'current')
    return reason ?? projects.flatMap(({ pinned }) => (pinned ? `pinned to ${pinned}` : []))[0] ?? '';
  if (status !== 'clean') return reason ?? '';
  const changed = projects.filter(({ hasChanges }) => hasChanges);
  const files = count(changed.flatMap((project) => project.files.filter(changesDisk)).length, 'file');
  return changed.length > 1 ? `${files} in ${changed.length} projects` : files;
}

/** What a reader should know of a project besides its files, each as a label and a text. */
export function notesOf({
  defaults,
  unanswered,
  offered,
  migrations,
  commands,
  due,
  warnings,
}: ProjectResult): [string, string][] {
  const labelled = (label: string, texts: string[]): [string, string][] => texts.map((text) => [label, text]);
  return [
    ...labelled(
      'Needs an answer',
      unanswered.map(({ question, flag }) => `${question}  ${flag}`),
    ),
    ...labelled(
      'Takes its default',
      defaults.map(({ name, value }) => `${name} = ${JSON.stringify(value)}`),
    ),
    ...labelled('Warning', warnings),
    ...labelled('Migration', migrations),
    ...labelled(
      'Command',
      commands.map(({ args }) => quoteCommand(args)),
    ),
    ...labelled('Held back', due),
    ...labelled('New choice', offered),
  ];
}

export function titleOf({ dryRun }: { dryRun: boolean }): string {
  return dryRun ? 'Impact report' : 'Rollout report';
}

export function projectNamesOf({ projects }: Clash): string[] {
  return projects.map(({ repository, path }) => shortNameOf(repository) + (path === '.' ? '' : ` (${path})`));
}
