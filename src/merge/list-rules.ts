// What the order and the items of a list or map mean, as far as its place and its content tell.
import { type Collection, type Member, meaningOf } from '../formats/syntax.js';
import type { Format } from '../formats/table.js';
import { isGlob } from '../tree/globs.js';
import { likeness, type NameOf } from './pairing.js';
import { coverage } from './precedence.js';
import { requirementName } from './versions.js';

export interface ListRules {
  /** Items mean something only together and in their order, as the words of a command do. */
  isSequence: boolean;
  /** Nothing is said by an item's neighbours. */
  isSet: boolean;
  /** An item is known by its name, so one in another's place is not that item changed. */
  isCatalogue?: boolean;
  holdsSteps?: boolean;
  nameOf?: NameOf;
}

const SEQUENCES =
  /^(args|arguments|argv|cmd|commands?|entrypoint|flags|options|run|(\w+_)?script|extends|presets|rustflags|addopts)$/i;
const NAMED_VALUE = /^(\w+)=|^(@?[\w./-]+)@[\d^~v]/;

export function rulesFor(
  versions: (Collection | undefined)[],
  path: string[],
  format: Format['name'],
  listsRequirements: boolean,
): ListRules {
  if (format === 'ignore') return { isSequence: false, isSet: true, isCatalogue: true };
  if (listsRequirements) return { isSequence: false, isSet: true, isCatalogue: true, nameOf: requirementName };
  // Node takes the first condition that fits.
  if (versions[1]?.kind === 'map') {
    const hasConditions =
      /^(exports|imports)$/.test(path[0] ?? '') && versions[1].members.some(({ keys }) => !/^[.#]/.test(keys[0] ?? ''));
    return { isSequence: hasConditions, isSet: false };
  }
  const items = versions.flatMap((list) => list?.members.map(({ value }) => value) ?? []);
  const texts = items.flatMap((item) => (item.kind === 'scalar' && item.data !== undefined ? String(item.data) : []));
  const isRule = /^(error|warn|off)$/.test(texts[0] ?? '') || path.at(-2) === 'rules';
  // Such as a size or a colour, in which each place has its meaning.
  const isTuple =
    versions.some(
      (list) => list && new Set(list.members.map(({ value }) => meaningOf(value))).size < list.members.length,
    ) ||
    (items.every((item) => item.kind === 'scalar' && typeof item.data === 'number') &&
      new Set(versions.map((list) => list?.members.length)).size === 1);
  const isSequence =
    texts.length > 0 &&
    (isRule ||
      (isTuple && texts.length === items.length) ||
      SEQUENCES.test(path.at(-1) ?? '') ||
      texts.some((text) => /^(--?[a-z]|CMD)/.test(text)));
  const nameOf = (text: string): string | undefined =>
    path.at(-1) === 'volumes' ? text.split(':')[1] : NAMED_VALUE.exec(text)?.slice(1).join();
  return {
    isSequence,
    isSet: !isSequence && texts.length === items.length,
    holdsSteps: /^(steps|tasks)$/.test(path.at(-1) ?? ''),
    nameOf: isSequence ? undefined : nameOf,
  };
}

export function isNegation({ value }: Member): boolean {
  return value.kind === 'scalar' && typeof value.data === 'string' && value.data.startsWith('!');
}

/** Of the patterns that each side adds, those that a pattern of the other side undoes. */
export function contestedAmong(ours: Member[], theirs: Member[]): [ours: Member[], theirs: Member[]] {
  const overlap = coverage();
  const patternOf = ({ value }: Member): string =>
    value.kind === 'scalar' ? String(value.data).replace(/^!/, '') : '';
  const opposed = (members: Member[], others: Member[]): Member[] =>
    members.filter((one) =>
      others.some((other) => isNegation(one) !== isNegation(other) && overlap(patternOf(one), patternOf(other))),
    );
  const mine = opposed(ours, theirs);
  // Two globs may meet in ways that their text does not show, and on the user's side the user's rules have to win.
  const isSure = mine.length > 0 && !ours.some((each) => isNegation(each) && isGlob(patternOf(each)));
  const others = isSure || !ours.some(isNegation) ? [...opposed(theirs, ours), ...theirs.filter(isNegation)] : theirs;
  // Without its exceptions, a pattern would ignore files that neither side does.
  const withPatterns = (contested: Member[], side: Member[]): Member[] => [
    ...contested,
    ...opposed(side, contested.filter(isNegation)),
  ];
  return [withPatterns(mine.length > 0 ? mine : ours.filter(isNegation), ours), withPatterns(others, theirs)];
}

function wordsOf(text: string): string[] {
  return (
    text
      .replace(/[a-z](?=[A-Z])/g, '$& ')
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  );
}

/** Whether `added` may be `gone` under a new name. `isInItsPlace` says that it alone stands where that alone stood. */
export function mayBeRenamed(gone: Member, added: Member, isInItsPlace: boolean): boolean {
  const nameOf = ({ keys, value }: Member): string[] =>
    wordsOf(keys.at(-1) ?? (value.kind === 'scalar' ? String(value.data) : ''));
  const [old, next] = [nameOf(gone), nameOf(added)];
  const shared = old.filter((word) => next.includes(word)).length;
  if (
    isInItsPlace ||
    shared * 2 > Math.max(old.length, next.length) ||
    (old.length > 0 && old.join('') === next.join(''))
  )
    return true;
  const [was, now] = [gone.value, added.value];
  if (was.kind !== 'scalar' || now.kind !== 'scalar') return likeness(was, now) >= 0.4;
  const isExtended = old.length > 0 && shared === old.length && typeof was.data === 'string' && was.data.includes(' ');
  if (isExtended && String(now.data).startsWith(was.data as string)) return true;
  // Switches, numbers and versions are equal by chance.
  return (
    meaningOf(was) === meaningOf(now) &&
    typeof was.data === 'string' &&
    /[a-z]{2}/i.test(was.data) &&
    !/^(error|warn|off|latest)$/.test(was.data)
  );
}
