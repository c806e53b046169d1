import type { Due } from '../../apply/due.js';
import { bareLines } from '../../merge/bare-lines.js';
import { originalOf } from '../../merge/beside.js';
import type { Plan } from '../../plan/make-plan.js';
import { STAND_IN } from '../../secrets/stand-ins.js';
import { changesDisk } from '../../tree/changes.js';
import { type Item, sameContent, textOf } from '../../tree/item.js';
import type { Reconciled } from './reconcile.js';

/**
 * Whether something made from a stand-in would be written or run. `planAgain` plans with other stand-ins, and whatever
 * then differs depends on a secret, however it was encoded.
 */
export async function needsRealSecrets(
  { plan, changes, due, migrated }: Reconciled & { due: Due },
  planAgain: () => Promise<Plan>,
): Promise<boolean> {
  const writes = changes.filter((change) => changesDisk(change) && change.after);
  const steps = due.steps.filter(({ heldBy, skipped }) => !heldBy && !skipped);
  const commands = steps.flatMap(({ command }) => command ?? []);
  // There is no telling what a hook does with them.
  if (migrated.readsSecret || steps.some(({ hook }) => hook)) return true;
  if (plan.readsSecret && steps.some(({ command, outro }) => !command && !outro)) return true;
  const holdsStandIn = (item: Item | undefined): boolean => STAND_IN.test(textOf(item)?.text ?? '');
  if (
    writes.some(
      ({ path, before, after }) =>
        (!before && plan.files.get(path)?.secret) || (holdsStandIn(after) && !holdsStandIn(before)),
    )
  )
    return true;
  if (writes.length === 0 && commands.length === 0) return false;
  const other = await planAgain();

  const otherCommands = new Set(other.commands.map((command) => JSON.stringify(command)));
  if (commands.some((command) => plan.commands.includes(command) && !otherCommands.has(JSON.stringify(command))))
    return true;
  return writes.some(({ path, planned, before, after }) => {
    const [one, two] = [plan, other].map(({ files }) => files.get(planned ?? originalOf(path))?.item);
    if (sameContent(one, two) || sameContent(before, after)) return false;
    if (!textOf(after)) return true;
    const otherLines = bareLines(two);
    const harmless = new Set([...otherLines, ...bareLines(before)]);
    const isFromSecret = comesFrom(bareLines(one), otherLines);
    return bareLines(after).some((line) => !harmless.has(line) && /\S/.test(line) && isFromSecret(line));
  });
}

/** Tells the lines that come from `one`. A merge by key may lay a value out anew, so words that `two` lacks count too. */
function comesFrom(one: string[], two: string[]): (line: string) => boolean {
  const wordsOf = (lines: string[]): string[] => lines.flatMap((each) => each.match(/[\p{L}\p{N}]+/gu) ?? []);
  const common = new Set(wordsOf(two));
  const dependent = new Set(wordsOf(one).filter((word) => !common.has(word)));
  return (line) => one.includes(line) || wordsOf([line]).some((word) => dependent.has(word));
}
