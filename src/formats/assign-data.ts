import { groupBy, isPlainObject, own, type PlainObject, sameData } from '../base/objects.js';
import { dataKey, kindOf } from './data.js';
import type { TreeEditor } from './editor.js';
import { graft, withClosingComments, withMembers } from './graft.js';
import { type Collection, commentsOf, keyOf, type Member } from './syntax.js';

/** Makes a member hold `after` instead of `before`. */
export function assignData(
  editor: TreeEditor,
  before: unknown,
  after: unknown,
  member: Member,
  holder?: Collection,
): void {
  if (sameData(before, after)) return;
  const kind = kindOf(after);
  if (kind === 'scalar' || member.value.kind !== kind || member.value.members.length === 0)
    editor.replace(member, after, holder);
  else {
    const collection = member.value;
    const members = Array.isArray(after)
      ? assignItems(editor, collection, before as unknown[], after)
      : assignKeys(editor, collection, before as PlainObject, after as PlainObject);
    member.value = keepingComments(collection, members);
    editor.isChanged = true;
  }
}

/** A new key follows the one that it follows in `after`. */
function assignKeys(editor: TreeEditor, collection: Collection, before: PlainObject, after: PlainObject): Member[] {
  const lookup = editor.lookupOf(collection);
  const following = new Map<Member | undefined, Member[]>();
  let anchor: Member | undefined;
  for (const [key, data] of Object.entries(after)) {
    const member = lookup.get(key);
    if (member) assignData(editor, own(before, key), data, member, collection);
    else
      following.set(anchor, [
        ...(following.get(anchor) ?? []),
        graft(editor.fresh(key, data, collection)[0], collection),
      ]);
    anchor = member ?? anchor;
  }
  const kept = collection.members.filter((member) => Object.hasOwn(after, keyOf(member)));
  return [...(following.get(undefined) ?? []), ...kept.flatMap((member) => [member, ...(following.get(member) ?? [])])];
}

/** Each new item continues an equal old one, or the one that it shares most with, or else the one in its place. */
function assignItems(editor: TreeEditor, collection: Collection, before: unknown[], after: unknown[]): Member[] {
  const places = groupBy([...before.keys()].reverse(), (index) => dataKey(before[index]));
  const equal = after.map((item) => places.get(dataKey(item))?.pop());
  const used = new Set(equal);
  const open = [...before.keys()].filter((index) => !used.has(index));
  const entriesOf = (item: unknown): string[] => (isPlainObject(item) ? Object.entries(item).map(dataKey) : []);
  const holders = groupBy(
    open.flatMap((index) => entriesOf(before[index]).map((entry) => ({ entry, index }))),
    ({ entry }) => entry,
  );
  const matches = after.flatMap((item, position) => {
    const telling = entriesOf(equal[position] === undefined && item).map((entry) => holders.get(entry) ?? []);
    const shared = groupBy(telling.filter(({ length }) => length === 1).flat(), ({ index }) => index);
    return [...shared].map(([index, { length }]) => ({ position, index, length }));
  });
  for (const { position, index } of matches.sort((a, b) => b.length - a.length)) {
    if (equal[position] !== undefined || used.has(index)) continue;
    equal[position] = index;
    used.add(index);
  }
  return after.map((item, position) => {
    const index = equal[position] ?? (used.has(position) ? -1 : position);
    const member = collection.members[index];
    if (member) assignData(editor, before[index], item, member, collection);
    return member ?? graft(editor.fresh(undefined, item, collection)[0], collection);
  });
}

/** The comments of a member that goes are the user's words, so they stay. */
export function keepingComments(collection: Collection, members: Member[]): Collection {
  const kept = new Set(members);
  const orphans = collection.members.filter((member) => !kept.has(member)).flatMap((member) => commentsOf(member));
  return withMembers(withClosingComments(collection, orphans), members);
}
