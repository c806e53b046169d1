import { movedValue } from '../formats/graft.js';
import { type Member, printValue, type Scalar, type Value } from '../formats/syntax.js';
import { type Chunk, linesOf, mergeChunks } from './lines.js';
import type { MemberMerger } from './members.js';
import { requirementName } from './versions.js';

/** A value of several lines is merged as any text is. */
export function mergeBlockText(
  base: Member,
  ours: Member,
  theirs: Value,
  listsRequirements: boolean,
  clash: MemberMerger['clash'],
): Value | undefined {
  const versions = [movedValue(base.value, base.indent, ours.indent), ours.value, theirs];
  if (!versions.every((value) => value.kind === 'scalar' && value.text.includes('\n'))) return undefined;
  const [was, mine, other] = versions.map((value) => linesOf(`${printValue(value)}\n`)) as [
    string[],
    string[],
    string[],
  ];
  const namesIn = (lines: string[]): (string | undefined)[] =>
    lines.flatMap((line) => (/^\s*(#|$)/.test(line) ? [] : requirementName(line.trim())));
  const pick = (chunk: Chunk): string[] => {
    if (Array.isArray(chunk)) return chunk;
    const names = chunk.bothAdd && listsRequirements ? namesIn([...chunk.theirs, ...chunk.ours]) : [undefined];
    if (!names.includes(undefined) && new Set(names).size === names.length) return [...chunk.theirs, ...chunk.ours];
    return clash(
      () => chunk.ours,
      () => chunk.theirs,
      false,
    );
  };
  const repeatsIn = (lines: string[]): number => {
    const names = listsRequirements ? namesIn(lines).filter(Boolean) : [];
    return names.length - new Set(names).size;
  };
  const merged = mergeChunks(was, mine, other).flatMap(pick);
  const isDoubled = repeatsIn(merged) > Math.max(repeatsIn(mine), repeatsIn(other));
  const text = (
    isDoubled
      ? clash(
          () => mine,
          () => other,
          true,
        )
      : merged
  )
    .join('')
    .slice(0, -1);
  return { ...(ours.value as Scalar), text, meaning: undefined };
}
