import { pathInside } from '../../base/disk.js';
import { codeOf, toSetupError } from '../../base/errors.js';
import { own } from '../../base/objects.js';
import type { LoadedConfig } from '../../config/model.js';
import { Facts } from '../../interview/facts.js';
import type { Base } from '../../merge/plan-versions.js';
import { editsHash, madeByCode } from '../../record/describe.js';
import type { RecordedBranch, RecordedSetup } from '../../record/format.js';
import { branchesOf, ONCE, SECRET, sourceOf } from '../../record/record.js';
import { STAND_IN, standInsFor } from '../../secrets/stand-ins.js';
import { repositoryAround } from '../../source/local-git.js';
import { type GitSource, identityOf, type Source } from '../../source/source.js';
import { hashOfItem, type Item, sameContent, textOf } from '../../tree/item.js';
import type { Staged } from '../../tree/stage.js';
import { asFirstFound, interviewAgain, planOver, type UpdateContext } from './replan.js';

interface Candidate {
  load(): Promise<LoadedConfig>;
  /** It is the very commit that was used. Otherwise a file only counts when it has the recorded hash. */
  isExact: boolean;
  /** It is a commit, and not the folder as it is now. */
  isCommit: boolean;
  /** Default: the record's. */
  choices?: RecordedBranch;
}

/** Plans the config as it was, with the recorded answers, to learn what it made at `paths`. */
export async function planBase(paths: string[], current: LoadedConfig, context: UpdateContext): Promise<Base> {
  const { root, setup, disk, reporter } = context;
  const base: Base = new Map();
  const quiet = { ...context, reporter: reporter.silenced(), facts: new Facts(root, setup.setup) };
  // After a merge of two branches, a file may be just as either made it, whatever the record says.
  const isMerged = branchesOf(setup).length > 0;
  const settled = new Set<string>();
  const onBranches = new Map<string, Item[]>();
  let firstProblem: string | undefined;
  for (const { load, isExact, isCommit, choices: { select, answers } = setup } of candidatesFor(current, context)) {
    if (settled.size === paths.length) break;
    try {
      const unknown = paths.filter((each) => !settled.has(each));
      // As stand-ins, they need not pass the checks that the config had then.
      const standIns = { ...standInsFor(setup.secrets), ...context.earlierSecrets?.() };
      const given = { earlier: { select, answers }, standIns, yes: true };
      const interview = await interviewAgain(await load(), given, quiet);
      const { plan } = await planOver(interview, asFirstFound(disk, setup), quiet, unknown);
      for (const path of unknown) {
        const staged = plan.files.get(path) ?? null;
        const isOnDisk = isMerged && staged?.basis === 'own' && sameContent(staged.item, disk.get(path));
        if (isMerged && isCommit && staged?.basis === 'own' && staged.item)
          onBranches.set(path, [...(onBranches.get(path) ?? []), staged.item]);
        if (!isOnDisk && (base.has(path) || (!isExact && !matchesRecord(path, staged, setup, isCommit)))) continue;
        if (isOnDisk || !isMerged) settled.add(path);
        base.set(path, staged);
        if (!isCommit && own(setup.files, path) === SECRET && !fits(staged?.item, disk.get(path))) {
          reporter.log(
            'warn',
            `${path} holds a secret, so the config's changes to it arrive only from a commit. Compare it by hand.`,
          );
        }
      }
    } catch (thrown) {
      const error = toSetupError(thrown);
      if (error.kind === 'cancelled' || codeOf(error) === 'ENOSPC') throw error;
      reporter.log('debug', `No base: ${error.message}`);
      if (isExact) firstProblem ??= error.message;
    }
  }
  for (const [path, versions] of onBranches) {
    const [staged, ours] = [base.get(path), disk.get(path)];
    if (settled.has(path) || !staged?.item || !ours) continue;
    const { asGitMerged } = await import('../../merge/branches.js');
    base.set(path, { ...staged, item: asGitMerged(path, staged.item, versions, ours) });
  }
  if (firstProblem && base.size < paths.length) {
    reporter.log(
      'warn',
      `The config's earlier version could not be planned, so files that you edited cannot be merged. ${firstProblem}`,
    );
  }
  return base;
}

function candidatesFor(current: LoadedConfig, { setup, root, pool }: UpdateContext): Candidate[] {
  const { source } = current.folder;
  const { url } = setup.source;
  const recorded = sourceOf(setup, root);
  // At the recorded commit, a config that has since moved to another folder was still in its old one.
  const asItWas = 'url' in source && 'url' in recorded ? { ...source, subdir: recorded.subdir } : source;
  const places = new Map(
    [asItWas, ...(pool.trusts(recorded) ? [recorded] : []), source].map((place) => [identityOf(place), place]),
  );
  // After git has merged two branches, each file is as one of them made it.
  const branches = branchesOf(setup);
  return [undefined, ...branches].flatMap((choices): Candidate[] => {
    const commit = choices?.commit ?? setup.source.commit;
    const commits = [...places.values()].flatMap((place) => (commit && atCommit(place, commit)) || []);
    const candidates = commits.map((place) => ({
      load: async () => pool.load(await pool.open(place), setup.extends),
      isExact: branches.length === 0 && url !== undefined && place.subdir === setup.source.subdir,
      isCommit: true,
      choices,
    }));
    return [...candidates, { load: () => current.fresh(), isExact: false, isCommit: false, choices }];
  });
}

/** Whether the project's file has every line of the planned one, apart from those with a secret. */
function fits(planned: Item | undefined, ours: Item | undefined): boolean {
  const linesOf = (item: Item | undefined): string[] => textOf(item)?.text.split(/\r?\n/) ?? [];
  const present = new Set(linesOf(ours));
  return !ours || linesOf(planned).every((line) => STAND_IN.test(line) || present.has(line));
}

function atCommit(source: Source, commit: string): GitSource | undefined {
  if ('url' in source) return { ...source, ref: commit };
  const repository = repositoryAround(source.dir);
  return repository
    ? { url: repository, ref: commit, subdir: pathInside(repository, source.dir) || undefined }
    : undefined;
}

/** The hash of edits says nothing of what code does, so there only a commit is worth believing. */
function matchesRecord(path: string, staged: Staged | null, setup: RecordedSetup, isCommit: boolean): boolean {
  const [hash, edits] = [own(setup.files, path), own(setup.edited, path)];
  if (hash === undefined && edits === undefined) return staged === null;
  if (staged === null) return false;
  if (edits) return edits.hash === editsHash(staged) && (isCommit || !madeByCode(staged));
  return (
    hash === SECRET ||
    (hash === ONCE && staged.once === true) ||
    (staged.item !== undefined && hash === hashOfItem(staged.item))
  );
}
