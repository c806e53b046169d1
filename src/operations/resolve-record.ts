import type { ProjectView } from '../apply/project-view.js';
import { type Proposal, writingOf } from '../apply/transaction.js';
import { RECORD_FILE } from '../base/home.js';
import { sameData } from '../base/objects.js';
import { lineEndOf, withLineEnds } from '../base/text.js';
import type { RecordedSetup } from '../record/format.js';
import { type Decide, mergeSetups, rivalRoutes } from '../record/merge-records.js';
import { recordItem } from '../record/print.js';
import { GIT_MARKER, parseSetups, readRecordText, sourceOf } from '../record/record.js';
import { askGit } from '../source/local-git.js';
import { identityOf } from '../source/source.js';
import { type Change, withChanges } from '../tree/changes.js';
import { textOf } from '../tree/item.js';
import type { ConfigPool } from './config-pool.js';
import { checkRecordedSource } from './trust.js';

const GIT_HUNK = /^<{7} .*\n([\s\S]*?)(?:^\|{7}(?: .*)?\n([\s\S]*?))?^={7}\n([\s\S]*?)^>{7} .*\n?/gm;

/** Merges a record in which git has left markers. Undefined for any other. */
export async function resolveRecord(
  project: ProjectView,
  decide: Decide,
  pool: ConfigPool,
): Promise<Proposal | undefined> {
  const [{ root }, disk] = [project, project.read()];
  const text = readRecordText(disk, root) ?? '';
  if (!GIT_MARKER.test(text)) return undefined;
  // git's stages are whole records. Once the markers are committed, only their sides are left.
  const [base, ...stages] = [1, 2, 3].map((stage) => askGit(['cat-file', 'blob', `:${stage}:./${RECORD_FILE}`], root));
  const sides = stages.includes(undefined)
    ? ['$1', '$3'].map((side) => text.replace(GIT_HUNK, side))
    : (stages as string[]);
  const withCommas = (each: string): string => each.replace(/(["\]}\de])(\n\s*["{])/g, '$1,$2');
  const shownBase = /^\|{7}( |$)/m.test(text) ? text.replace(GIT_HUNK, '$2') : undefined;
  const [was, ours = [], theirs = []] = [base ?? shownBase, ...sides].map((each) =>
    each === undefined ? undefined : parseSetups(withCommas(each.replace(/^\ufeff/, ''))),
  );

  const keyOf = (setup: RecordedSetup): string => identityOf(sourceOf(setup, root));
  // A branch may have pointed the project to where its config has moved.
  const isAlone = [was ?? ours, ours, theirs].every(({ length }) => length === 1) && was !== undefined;
  const find = (all: RecordedSetup[] | undefined, setup: RecordedSetup) =>
    isAlone ? all?.[0] : all?.find((each) => keyOf(each) === keyOf(setup));
  const setups: RecordedSetup[] = [];
  for (const mine of ours) {
    const [old, other] = [find(was, mine), find(theirs, mine)];
    const source = sourceOf(mine, root);
    checkRecordedSource(source);
    if (other)
      setups.push(
        await mergeWithRivals(old, mine, other, decide, (commit, earlier) => pool.follows(source, commit, earlier)),
      );
    else if (!sameData(old, mine)) setups.push(mine);
  }
  setups.push(...theirs.filter((other) => !find(ours, other) && !sameData(find(was, other), other)));

  const laidOut = withChanges(disk, [
    {
      path: RECORD_FILE,
      status: 'updated',
      before: undefined,
      after: {
        kind: 'file',
        content: Buffer.from(withLineEnds(sides[0] ?? '', lineEndOf(textOf(disk.get(RECORD_FILE))?.text ?? ''))),
      },
    },
  ]);
  const change: Change = {
    ...{ path: RECORD_FILE, status: 'resolved', reason: 'it has what both branches chose' },
    ...{ before: disk.get(RECORD_FILE), after: recordItem(setups, laidOut, root) },
  };
  const { source, select, answers } = setups[0] ?? (ours[0] as RecordedSetup);
  return { transaction: writingOf([change], disk), about: { action: 'resolve', source, select, answers } };
}

async function mergeWithRivals(
  base: RecordedSetup | undefined,
  ours: RecordedSetup,
  theirs: RecordedSetup,
  decide: Decide,
  isLater: Parameters<typeof mergeSetups>[2],
): Promise<RecordedSetup> {
  const setup = await mergeSetups([base, ours, theirs], decide, isLater);
  for (const [mine, other] of rivalRoutes([base, ours, theirs])) {
    const lost =
      (await decide({ what: 'the choice', ours: mine.join(), theirs: other.join() })) === 'ours' ? other : mine;
    setup.select = setup.select.filter((route) => !lost.includes(route));
  }
  return setup;
}
