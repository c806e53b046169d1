import type { Plan } from '../../plan/make-plan.js';
import { sameContent } from '../../tree/item.js';
import type { UserEdit } from './place-edits.js';
import type { Promotion } from './promotion.js';

export type Chosen = Map<Promotion, UserEdit[]>;

/** Tries all edits at once, and only if that fails one by one. Those that fail get their reason. */
export async function whatHolds(promotions: Promotion[], holds: (chosen: Chosen) => Promise<boolean>): Promise<Chosen> {
  const all: Chosen = new Map(
    promotions.filter(({ open, changesMode }) => open.length > 0 || changesMode).map((each) => [each, each.open]),
  );
  if (all.size === 0 || (await holds(all))) return all;
  const proved: Chosen = new Map();
  for (const [promotion, edits] of all) {
    const tryWith = async (some: UserEdit[]): Promise<boolean> => {
      const isProved = await holds(new Map(proved).set(promotion, some));
      if (isProved) proved.set(promotion, some);
      return isProved;
    };
    if (all.size > 1 && (await tryWith(edits))) continue;
    for (const edit of edits)
      if (!(await tryWith([...(proved.get(promotion) ?? []), edit])))
        edit.reason =
          promotion.filesWith([edit]).length > 1
            ? `it needs an expression, so first rename ${promotion.versions.name} to end in .ejs, also where the config names it`
            : `put into ${promotion.versions.name}, it does not come out as you have it, perhaps as a layer or an action adds to the file; edit the config yourself`;
  }
  return proved;
}

/** The promoted files are as wanted, and all others as they were. */
export function isProof(tried: Plan, before: Plan, chosen: Chosen): boolean {
  const byPath = new Map([...chosen.keys()].map((promotion) => [promotion.versions.path, promotion]));
  return [...new Set([...tried.files.keys(), ...before.files.keys()])].every((path) => {
    const [made, promotion] = [tried.files.get(path)?.item, byPath.get(path)];
    return promotion
      ? promotion.isProvedBy(made, chosen.get(promotion) as UserEdit[])
      : sameContent(made, before.files.get(path)?.item);
  });
}
