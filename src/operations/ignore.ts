import type { ProjectView } from '../apply/project-view.js';
import type { Proposal } from '../apply/transaction.js';
import { own } from '../base/objects.js';
import { didYouMean } from '../base/wording.js';
import type { RecordedSetup } from '../record/format.js';
import { ignoredBy } from '../record/ignored.js';
import type { Reporter } from '../secrets/reporter.js';
import type { Change } from '../tree/changes.js';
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
    const { transaction, about } = amending(project, index, 'ignore', changes, { ignored });
    yield { transaction, about: { ...about, ignored } };
  }
}
