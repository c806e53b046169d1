import { escapeRegExp } from '../base/escaping.js';
import { groupBy } from '../base/objects.js';
import { withClosingComments, withComments, withMembers } from '../formats/graft.js';
import { type Collection, commentsIn, commentsOf, keyOf, type Member } from '../formats/syntax.js';
import { linesOf, mergeChunks } from './lines.js';

export interface Trees {
  /** Undefined for a file that both sides added. */
  base: Member | undefined;
  ours: Member;
  theirs: Member;
}

/** Merges the comments and blank lines at one place. Undefined when both sides changed one comment. */
export function mergeLayout(base: string | undefined, ours: string, theirs: string): string | undefined {
  if (ours === theirs) return ours;
  const [was = '', mine = '', other = ''] = [base ?? '', ours, theirs].map((text) =>
    text.replace(/^[ \t]+|[ \t]+$/gm, ''),
  );
  const wordsOf = (text: string): string => text.replace(/\s/g, '');
  if (was === other || mine === other) return ours;
  if (base !== undefined && was === mine && (wordsOf(was) !== wordsOf(other) || !/[\]}]$|[[{]/.test(mine)))
    return theirs;
  if (wordsOf(was) === wordsOf(other) || wordsOf(mine) === wordsOf(other)) return ours;
  if (wordsOf(was) === wordsOf(mine) || (base === undefined && commentsIn(ours).length === 0)) return theirs;
  if (base === undefined && commentsIn(theirs).length === 0) return ours;
  // Each keeps its indentation, but is compared without.
  const written = new Map([...theirs.split('\n'), ...ours.split('\n')].map((line) => [`${line.trim()}\n`, line]));
  const chunks = mergeChunks(
    ...([was, mine, other].map((text) => linesOf(`${text}\n`)) as [string[], string[], string[]]),
  );
  if (chunks.some((chunk) => !Array.isArray(chunk) && !chunk.bothAdd)) return undefined;
  const lines = chunks.flatMap((chunk) =>
    Array.isArray(chunk) ? chunk : [...chunk.ours, ...chunk.theirs.filter((line) => !chunk.ours.includes(line))],
  );
  return lines.map((line) => (line === '\n' ? '' : written.get(line))).join('\n');
}

/** The comments of `member` that none of the `others` has. */
export function newComments(member: Member | undefined, ...others: (Member | undefined)[]): string[] {
  const known = new Set(others.flatMap((other) => commentsOf(other)));
  return commentsOf(member).filter((comment) => !known.has(comment));
}

/** `holder` with `members`. Those that are `orphans` go, and leave their comments to the next one. */
export function withOrphans(holder: Collection, members: Member[], orphans: Map<Member, string[]>): Collection {
  let waiting: string[] = [];
  const kept = members.flatMap((member) => {
    const comments = waiting.concat(orphans.get(member) ?? []);
    waiting = orphans.has(member) ? comments : [];
    return orphans.has(member) ? [] : withComments(member, comments, 'first');
  });
  return withMembers(withClosingComments(holder, waiting), kept);
}

/** A comment belongs to the member below it, so one above which both sides put a new member comes with each of them. */
export function dropRepeatedComments(merged: Member, grafted: Member[], { base, ours, theirs }: Trees): void {
  const commented = grafted.filter(({ lead }) => lead.trim() !== '');
  if (commented.length === 0) return;
  const [result, was, mine, other] = [merged, base, ours, theirs].map((tree) =>
    groupBy(commentsOf(tree), (comment) => comment),
  );
  const isSurplus = (comment: string): boolean => {
    const [now = 0, before = 0, my = 0, their = 0] = [result, was, mine, other].map(
      (groups) => groups?.get(comment)?.length ?? 0,
    );
    const wanted = my > before && their > before ? Math.max(my, their) : my + their - before;
    return now > Math.max(0, wanted);
  };
  for (const member of commented) {
    const comments = commentsIn(member.lead);
    // A line of dashes may frame a new comment just as it does an old one.
    if (!comments.every(isSurplus) && !comments.some((comment) => /\w/.test(comment) && isSurplus(comment))) continue;
    for (const comment of comments.filter((each) => isSurplus(each) && result?.get(each)?.pop()))
      member.lead = member.lead.replace(new RegExp(`\\n[ \\t]*${escapeRegExp(comment)}[ \\t]*(?=\\n|$)`), '');
  }
}

/** The comment right above a file's first key counts as its header, unless another version shows it to be that key's. */
export function attachHeaders(trees: (Member | undefined)[]): void {
  const holders = trees.flatMap((tree) => {
    const first = tree?.value.kind === 'scalar' ? undefined : tree?.value.members[0];
    const holder = first?.head === '---' || first?.gap === '' ? first.value : tree?.value;
    return holder?.kind === 'map' && !holder.isFlow && holder.members.length > 0 ? holder : [];
  });
  const lastLinesOf = ({ open }: Collection): string => {
    const lines = open.split('\n');
    return lines
      .slice(Math.max(1, lines.findLastIndex((line) => !/^\s*[#;]/.test(line)) + 1))
      .map((line) => `\n${line}`)
      .join('');
  };
  const belongsToKey = (holder: Collection): boolean => {
    const [comment, key] = [lastLinesOf(holder), keyOf(holder.members[0] as Member)];
    return (
      comment !== '' &&
      holders.some(({ members }) => members.some((each) => keyOf(each) === key && each.lead.endsWith(comment)))
    );
  };
  if (!holders.some(belongsToKey)) return;
  for (const holder of holders) {
    const [comment, first] = [lastLinesOf(holder), holder.members[0] as Member];
    holder.open = holder.open.slice(0, holder.open.length - comment.length);
    first.lead = comment + first.lead;
  }
}
