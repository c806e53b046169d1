import type { FileOutcome } from '../base/outcome.js';
import type { Item, Tree } from './item.js';
import { Stage } from './stage.js';

/** What a plan means for one path of the project as it is. */
export interface Change extends FileOutcome {
  before: Item | undefined;
  after: Item | undefined;
  /** It would replace or remove something that we did not make. */
  conflict?: boolean;
  secret?: boolean;
  /** The old name of a renamed file, which the report gives with the new one. */
  unlisted?: boolean;
  /** It could not be written, so the next update has to try again. */
  blocked?: boolean;
  /** The config's name for a file that the project keeps elsewhere. */
  planned?: string;
  /** For a file with markers: the versions that were merged with `before`. */
  sides?: { base: Item | undefined; theirs: Item };
}

export function changesDisk({ status }: FileOutcome): boolean {
  return !['identical', 'kept', 'differs', 'missing', 'ignored'].includes(status);
}

/** `tree` as `changes` would leave it. */
export function withChanges(tree: Tree, changes: Change[]): Tree {
  const stage = new Stage(tree);
  for (const { path, after, conflict } of changes.filter(changesDisk)) if (!conflict) stage.set(path, after);
  return stage;
}

export const KEPT_BY_CHOICE = 'you chose to keep yours';
