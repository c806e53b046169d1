import { RECORD_FILE } from '../base/home.js';
import type { PlainObject } from '../base/objects.js';
import type { Outcome } from '../base/outcome.js';
import { compare } from '../merge/compare.js';
import type { LiveHooks } from '../plan/live-hooks.js';
import type { Staging } from '../plan/workspace.js';
import type { RecordedSetup } from '../record/format.js';
import type { Source } from '../source/source.js';
import { type Change, changesDisk } from '../tree/changes.js';
import { type Item, isOnDisk, type Tree } from '../tree/item.js';
import type { Due } from './due.js';
import type { Undoing } from './journal.js';

/** What a plan means for one project as it is now. Plain data: a preview shows it, and `commit` applies it. */
export interface Transaction extends Writing {
  /** What the record is to say of this config. */
  setup?: RecordedSetup;
  /** The record as it was read, and the place of `setup` in it. Without it, no record is written. */
  record?: { setups: RecordedSetup[]; index: number };
  /** The steps that follow the write. */
  due?: Due;
  /** What other runs left due, which stays so. */
  otherDue?: Due[];
  /** Answers that become this user's defaults for that source. */
  store?: { source: Source; answers: PlainObject };
  /** What old hooks have written already, with `fs.commit`. */
  written?: Change[];
  /** The folder held nothing when the run began, so nothing in it is the user's. */
  wasEmpty?: boolean;
  /** It makes a project, as opposed to changing one. */
  isSetup?: boolean;
  /** The run that this takes back. */
  undoes?: Undoing;
}

export interface Writing {
  changes: Change[];
  /** The state in which each file was read. */
  read: Map<string, string | undefined>;
}

/** What an operation gives. */
export interface Proposal {
  transaction: Transaction;
  about: Omit<Outcome, 'target' | 'dryRun' | 'files' | 'commands' | 'warnings'>;
  hooks?: LiveHooks;
}

export function stampOf(item: Item | undefined): string | undefined {
  if (item?.kind === 'file' && isOnDisk(item.content)) return `${item.content.size} ${item.content.modified}`;
  return item?.kind === 'link' ? item.target : undefined;
}

/** `seen` gives what the changes were worked out from. */
export function writingOf(changes: Change[], seen: Pick<Tree, 'get'>): Writing {
  const paths = [RECORD_FILE, ...changes.filter(changesDisk).map(({ path }) => path)];
  return { changes, read: new Map(paths.map((path) => [path, stampOf(seen.get(path))])) };
}

/** What staged files mean for `project`. `isOurs` tells the files that may be replaced without asking. */
export function compareStaging({ files, seen }: Staging, project: Tree, isOurs: (path: string) => boolean): Writing {
  const isDerived = (path: string): boolean => seen.has(path) && files.has(path) && files.get(path)?.basis !== 'own';
  return writingOf(compare(files, project, isOurs), { get: (path) => (isDerived(path) ? seen : project).get(path) });
}

export function madeBy(changes: Change[]): Set<string> {
  const made = changes.filter(({ status, from }) => ['created', 'overwritten'].includes(status) && !from);
  return new Set(made.map(({ path }) => path));
}
