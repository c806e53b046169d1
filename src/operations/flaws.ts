import { pathInside } from '../base/disk.js';
import { listSome } from '../base/wording.js';
import { mayBeData, syntaxProblemIn } from '../formats/check.js';
import type { Plan } from '../plan/make-plan.js';
import type { Reporter } from '../secrets/reporter.js';
import { askGitForList, repositoryAround } from '../source/local-git.js';
import { isOnDisk, textOf } from '../tree/item.js';
import { portabilityProblems } from '../tree/portability.js';

/** Warns of what is likely wrong with the files that a plan makes at `paths`. */
export function warnOfFlaws({ files, choices: { folder } }: Plan, paths: string[], reporter: Reporter): void {
  const made = paths.filter((path) => files.get(path)?.item && files.get(path)?.basis === 'own');
  const warnings = portabilityProblems(made, 'win32');
  for (const path of made) {
    const { item, secret } = files.get(path) ?? {};
    const text = item?.kind === 'file' && !isOnDisk(item.content) && mayBeData(path) ? textOf(item)?.text : undefined;
    // One with `{{` is some other tool's template, such as Helm's.
    const problem = text === undefined || /(?<!\$)\{\{/.test(text) ? undefined : syntaxProblemIn(path, text);
    if (problem) warnings.push(secret ? `${path} does not parse.` : `A generated file does not parse. ${problem}`);
  }
  if ('dir' in folder.source) {
    const ignored = ignoredByGit(
      made.flatMap((path) => files.get(path)?.template?.path ?? []),
      folder.dir,
    );
    if (ignored.length > 0)
      warnings.push(
        `These were copied, but git ignores them, so the committed config lacks them: ${listSome(ignored, 5)}`,
      );
  }
  for (const warning of warnings) reporter.log('warn', warning);
}

function ignoredByGit(templates: string[], dir: string): string[] {
  if (templates.length === 0 || repositoryAround(dir) === undefined) return [];
  const ignored =
    askGitForList(['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'], dir) ?? [];
  // A folder that is ignored as a whole is no part of that repository.
  if (ignored.length === 0 || ignored.includes('./')) return [];
  const paths = templates.flatMap((path) => pathInside(dir, path) ?? []);
  return ignored.filter((each) => paths.some((path) => path === each || (each.endsWith('/') && path.startsWith(each))));
}
