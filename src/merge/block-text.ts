import { groupBy } from '../base/objects.js';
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
  const nameOf = (line: string): string | undefined => (listsRequirements ? requirementName(line.trim()) : undefined);
  const pick = (chunk: Chunk): string[] => {
    if (Array.isArray(chunk)) return chunk;
    const both = [...chunk.theirs, ...chunk.ours];
    if (chunk.bothAdd && listsRequirements && both.every((line) => /^\s*(#|$)/.test(line) || nameOf(line))) return both;
    return clash(
      () => chunk.ours,
      () => chunk.theirs,
      false,
    );
  };
  const merged = mergeChunks(was, mine, other).flatMap(pick);
  const counts = [merged, mine, other].map((lines) => groupBy(lines, nameOf));
  const isDoubled = (line: string): boolean => {
    const name = nameOf(line);
    const [inMerged = 0, ...inSides] = counts.map((each) => each.get(name)?.length ?? 0);
    return name !== undefined && inMerged > Math.max(...inSides);
  };
  const favouring = (side: string[]) => (): string[] => {
    const kept = new Set(merged);
    const left = groupBy(side, (line) => line);
    const replaced = groupBy(
      side.filter((line) => !kept.has(line)),
      nameOf,
    );
    return merged.flatMap((line) =>
      isDoubled(line) ? (left.get(line)?.pop() ?? replaced.get(nameOf(line))?.splice(0) ?? []) : line,
    );
  };
  const lines = merged.some(isDoubled) ? clash(favouring(mine), favouring(other), true) : merged;
  return { ...(ours.value as Scalar), text: lines.join('').slice(0, -1), meaning: undefined };
}
