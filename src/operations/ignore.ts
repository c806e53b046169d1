import type { ProjectView } from '../apply/project-view.js';
import type { Proposal } from '../apply/transaction.js';
import { quoteCommand } from '../base/escaping.js';
import { own } from '../base/objects.js';
import { didYouMean, listSome } from '../base/wording.js';
import type { RecordedSetup } from '../record/format.js';
import { ignoredBy } from '../record/ignored.js';
import { Tracked } from '../record/tracked.js';
import type { Reporter } from '../secrets/reporter.js';
import type { Change } from '../tree/changes.js';
import type { Matcher } from '../tree/globs.js';
import { requireFollowed } from './followed.js';
import { amending } from './proposal.js';

const managedBy = ({ files, edited, moved }: RecordedSetup): string[] =>
  Object.keys({ ...files, ...edited }).map((path) => own(moved, path) ?? path);

/** From now on, no config of the project changes what `globs` match. They are from the project's root. */
export async function* ignore(globs: string[], project: ProjectView, reporter: Reporter): AsyncGenerator<Proposal> {
  const all = requireFollowed(project);
  const managed = all.flatMap(({ setup }) => managedBy(setup));
  const files = Object.fromEntries(managed.map((path) => [path, '']));
  for (const glob of globs.filter(
    (each) => !each.startsWith('!') && !managed.some(ignoredBy({ ignored: [each], files })),
  ))
    reporter.log(
      'warn',
      `"${glob}" matches none of the config's files by the name that the record has.${didYouMean(glob, managed)}`,
    );
  const listed = new Set<string>();
  for (const { setup, index } of all) {
    const isReplaced = (rule: string): boolean => globs.includes(rule) || globs.includes(rule.replace(/^!/, ''));
    const ignored = [...(setup.ignored ?? []).filter((rule) => !isReplaced(rule)), ...new Set(globs)];
    const [matches, isIgnored] = [ignoredBy({ ignored: globs, files }), ignoredBy({ ignored, files })];
    const changes = managedBy(setup)
      .filter((path) => matches(path) && isIgnored(path) && listed.size < listed.add(path).size)
      .map((path): Change => ({ path, status: 'ignored', before: undefined, after: undefined }));
    warnOfMissedChanges(setup, isIgnored, project, reporter);
    const { transaction, about } = amending(project, index, 'ignore', changes, { ignored });
    yield { transaction, about: { ...about, ignored } };
  }
}

/** The record has moved on while a file was ignored, so no update brings what the config changed in that time. */
function warnOfMissedChanges(setup: RecordedSetup, isIgnored: Matcher, project: ProjectView, reporter: Reporter): void {
  const [tracked, disk] = [new Tracked(setup), project.read()];
  const differing = [...tracked.hashes.keys()]
    .filter((path) => tracked.isIgnored(path) && !isIgnored(path) && !isIgnored(tracked.placeOf(path)))
    .filter(
      (path) => !tracked.isProjects(path, undefined) && !tracked.isUnedited(path, disk.get(tracked.placeOf(path))),
    )
    .map((path) => tracked.placeOf(path));
  if (differing.length > 0)
    reporter.log(
      'warn',
      `Updates do not bring what the config changed while ${listSome(differing)} was ignored. To compare: ${quoteCommand(['projectsetup', 'restore', differing[0] as string, '--diff'])}`,
    );
}
