import type { Tracked } from '../record/tracked.js';
import type { Tree } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';

/** What the config made last time, by path. Null means that it made nothing there; a path that is absent is unknown. */
export type Base = Map<string, Staged | null>;

export interface Versions {
  paths: string[];
  tracked: Tracked;
  base: Base;
  ours: Tree;
  theirs: Map<string, Staged>;
  /** What to do where the config brings a path that the user has too. Without it, the file gets markers. */
  existing?: 'overwrite' | 'keep';
  /** Whether the config has steps that could have formatted its files, and whether one runs after each update. */
  steps: { mayFormat: boolean; runAgain: boolean };
  /** Why a file is no longer made. */
  whyDropped: string;
}
