import { expect, test } from 'vitest';
import { PlanMerge } from '../../src/merge/plans.ts';
import { editsHash, injectionId } from '../../src/record/describe.ts';
import { ONCE, SECRET } from '../../src/record/record.ts';
import { Tracked } from '../../src/record/tracked.ts';
import { withChanges } from '../../src/tree/changes.ts';
import { EMPTY_TREE } from '../../src/tree/disk-tree.ts';
import { hashOfItem, modeOf, walkTree } from '../../src/tree/item.ts';
import { Stage } from '../../src/tree/stage.ts';
import { text } from './merging.js';

/** Wherever an item is wanted, a string stands for a file with that text, in the short form of `text`. */
export const file = (short, more) => ({ kind: 'file', content: Buffer.from(text(short)), ...more });
export const script = (short) => file(short, { executable: true });
export const link = (target) => ({ kind: 'link', target });
export const itemOf = (given) => (typeof given === 'string' ? file(given) : given);
export const hash = (given) => hashOfItem(itemOf(given));

/** What the config makes all by itself. */
export const made = (given, more) => ({ item: itemOf(given), task: 'main', basis: 'own', edits: [], ...more });
export const once = (given, more) => made(given, { once: true, ...more });
/** A file of the project's, as it is after the config's `edits`. */
export const edited = (given, edits, more) => made(given, { basis: 'edit', edits, ...more });

export const inject = (short, more) => ({
  ...{ op: 'inject', task: 'main', text: text(short), place: {}, inserted: true },
  ...more,
});
export const mergeIn = (data, more) => ({ op: 'merge', task: 'main', data, reshaped: [], ...more });
export const CODE = { op: 'code', task: 'main' };

export const planOf = (files) =>
  new Map(Object.entries(files).map(([path, given]) => [path, given.basis ? given : made(given)]));

export function treeOf(files) {
  const tree = new Stage(EMPTY_TREE);
  for (const [path, given] of Object.entries(files)) tree.set(path, itemOf(given));
  return tree;
}

function recordOf(plan) {
  const record = { select: ['main'], files: {}, modes: {}, edited: {} };
  for (const [path, staged] of plan) {
    if (staged.item && staged.basis === 'own') {
      record.files[path] = staged.once ? ONCE : staged.secret ? SECRET : hashOfItem(staged.item);
      record.modes[path] = modeOf(staged.item);
    } else {
      const injected = staged.edits.filter(({ inserted }) => inserted).map((edit) => injectionId(edit.text));
      record.edited[path] = { hash: editsHash(staged), injected, from: staged.movedFrom };
    }
  }
  return record;
}

/**
 * Updates the project `ours`, which was set up from the plan `base`, to the plan `theirs`.
 * `record` overrides parts of its record. With `isBaseLost`, only the record tells of the earlier plan.
 */
export function update({ base = {}, ours = {}, theirs = {}, record, isBaseLost, existing, steps }) {
  const [earlier, plan, project] = [planOf(base), planOf(theirs), treeOf(ours)];
  const tracked = new Tracked({ ...recordOf(earlier), ...record });
  const paths = tracked.pathsAtStake(plan);
  const changes = new PlanMerge({
    ...{ paths, tracked, ours: project, theirs: plan, existing, whyDropped: 'the config dropped it' },
    base: new Map(isBaseLost ? [] : paths.map((path) => [path, earlier.get(path) ?? null])),
    steps: { mayFormat: false, runAgain: false, ...steps },
  }).run();
  return { changes, tracked, after: withChanges(project, changes) };
}

function contentsOf(tree) {
  const shown = (item) => (item.kind === 'file' ? { text: item.content.toString(), mode: modeOf(item) } : item);
  return Object.fromEntries(walkTree(tree, '').map((path) => [path, shown(tree.get(path))]));
}

function lineOf({ status, path, from, reason, unlisted }) {
  const line = `${status} ${path}${from ? ` from ${from}` : ''}${reason ? `: ${reason}` : ''}`;
  return unlisted ? `(${line})` : line;
}

/**
 * A row is a name, what `update` takes, the report, and the project afterwards unless it stays as it is.
 * A line of the report is in brackets if the user does not get to see it.
 */
export function updates(rows) {
  test.each(rows)('%s', (_, situation, report, files = situation.ours ?? {}) => {
    const { changes, after } = update(situation);
    expect(changes.map(lineOf)).toEqual(report);
    expect(contentsOf(after)).toEqual(contentsOf(treeOf(files)));
  });
}

/** The three versions of one file. Undefined is a file that is not there. */
export function versions(path, base, ours, theirs, more) {
  const only = (given) => (given === undefined ? {} : { [path]: given });
  return { base: only(base), ours: only(ours), theirs: only(theirs), ...more };
}
