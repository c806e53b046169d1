// Notices what the steps after a write do to the config's files, so that no update takes it for the user's edit.

import { pathInside } from '../base/disk.js';
import { MAX_TEXT_BYTES } from '../base/limits.js';
import type { Command } from '../plan/command.js';
import { CHANGED, FORMATTED, REMOVED } from '../record/as-left.js';
import type { RecordedSetup } from '../record/format.js';
import { ONCE } from '../record/record.js';
import { Tracked } from '../record/tracked.js';
import type { Secrets } from '../secrets/secrets.js';
import { type Change, changesDisk } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import { bytesOf, hashOfItem, type Item, isOnDisk, sizeOf, textOf } from '../tree/item.js';
import { haveSameWords, isReformatted, isSurelyReformatted } from '../tree/words.js';
import { stampOf } from './transaction.js';

/** An install takes long enough for a person to start working, so only its own files count as changed by it. */
const INSTALLED = /(^|\/)(package(-lock)?\.json|npm-shrinkwrap\.json|pnpm-[a-z]+\.yaml|[^/]+\.lockb?)$/;

/** In a shorter step, nobody opens and saves a file. */
const MILLISECONDS_FOR_AN_EDIT = 2000;

interface Watched {
  stamp: string | undefined;
  isUnedited: boolean;
  /** As this run wrote it. */
  written?: Item;
  /** As a formatter left it in an earlier run. */
  formatted?: Item;
  /** It has changed in this run, at a time when a person may have done that. */
  mayBeEdited?: boolean;
}

export interface Noticed {
  /** Where the project has the files that changed. */
  paths: string[];
  /** Those of them whose layout alone changed. */
  formatted: string[];
}

export class CommandWatch {
  private readonly tracked: Tracked;
  private readonly watched = new Map<string, Watched>();
  private lastLook = performance.now();

  constructor(
    private readonly root: string,
    private readonly setup: RecordedSetup,
    changes: Change[],
    private readonly secrets: Secrets,
    private readonly nobodyEdits = false,
  ) {
    this.tracked = new Tracked(setup);
    const disk = new DiskTree(root, true);
    const byPath = new Map(changes.filter(changesDisk).map(({ path, after }) => [path, after]));
    for (const [path, hash] of this.tracked.hashes) {
      const place = this.tracked.placeOf(path);
      const item = disk.get(place);
      const written = lasting(byPath.get(place), item, root);
      if (item?.kind === 'file' && hash !== ONCE)
        this.watched.set(path, {
          stamp: stampOf(item),
          isUnedited: this.tracked.isUnedited(path, written ?? item),
          written,
          formatted:
            !written && this.tracked.asLeft.get(path)?.how === FORMATTED ? lasting(item, item, root) : undefined,
        });
    }
  }

  private get isLongSinceLook(): boolean {
    return !this.nobodyEdits && performance.now() - this.lastLook >= MILLISECONDS_FOR_AN_EDIT;
  }

  /** Whether a person may have saved the file at `path` since this run wrote it. */
  mayBeEdited(path: string, present: Item | undefined): boolean {
    const state = this.watched.get(path);
    return !!state && (!!state.mayBeEdited || (this.isLongSinceLook && stampOf(present) !== state.stamp));
  }

  /** Brings the setup's `asLeft`, `moved` and `secretFiles` up to date after `command`, or after a hook. */
  async look(command: Command | undefined): Promise<Noticed> {
    const afterInstall = command?.install === true;
    const wasHanded = !!command && (!!command.harmlessArgs || this.secrets.appearIn(JSON.stringify(command)));
    const { tracked, watched, setup } = this;
    const wasLong = this.isLongSinceLook;
    this.lastLook = performance.now();
    const disk = new DiskTree(this.root, true);
    const changed = [...watched].filter(([path, { stamp }]) => stampOf(disk.get(tracked.placeOf(path))) !== stamp);
    const gone = afterInstall ? [] : changed.filter(([path]) => !disk.get(tracked.placeOf(path)));
    if (gone.length > 0) {
      const { findMoves } = await import('./find-moves.js');
      const sought = gone.map(([path, { written }]) => ({ path, content: written }));
      for (const [path, place] of findMoves(sought, { root: this.root, project: disk, tracked }).moves)
        tracked.moved.set(path, place);
    }
    const gonePaths = new Set(gone.map(([path]) => path));
    const noticed: Noticed = { paths: [], formatted: [] };
    for (const [path, state] of changed) {
      const place = tracked.placeOf(path);
      const item = disk.get(place);
      const earlier = tracked.asLeft.get(path)?.how;
      const model = state.written ?? state.formatted;
      const isUnsure = wasLong && !isSurelyReformatted(model, item, path);
      const isAlike = !isUnsure && isReformatted(model, item);
      // During an install, the same words in another order may well be a person's edit.
      const isFormatted =
        state.written && !(afterInstall && !INSTALLED.test(path)) ? haveSameWords(state.written, item) : isAlike;
      // A hash would help to guess a secret that a step has put there, and a diff would show it.
      if (
        (wasHanded && !isAlike && item) ||
        this.secrets.appearIn(textOf(item)?.text ?? '') ||
        setup.secretFiles?.includes(path)
      ) {
        state.isUnedited = false;
        setup.secretFiles = [...new Set([...(setup.secretFiles ?? []), path, place])].sort();
      }
      const isMoved = tracked.asLeft.get(path)?.isMoved || gonePaths.has(path);
      state.stamp = stampOf(item);
      const isUsers = afterInstall && !INSTALLED.test(path) && !(state.written && isFormatted);
      state.mayBeEdited ||= isUnsure || (isUsers && !this.nobodyEdits);
      if (isUsers) state.isUnedited = false;
      else if (!item) tracked.asLeft.set(path, { how: REMOVED });
      else if (place === path && state.isUnedited && tracked.isUntouched(path, item)) tracked.asLeft.delete(path);
      else if (state.isUnedited)
        tracked.asLeft.set(path, {
          how: isAlike && earlier !== CHANGED ? FORMATTED : CHANGED,
          isMoved,
          hash: hashOfItem(item),
          isUnsure: isUnsure || tracked.asLeft.get(path)?.isUnsure,
        });
      else if (isFormatted || isMoved) tracked.asLeft.set(path, { how: isAlike ? FORMATTED : CHANGED, isMoved });
      noticed.paths.push(place);
      if (state.written && isFormatted && !isUnsure && !gonePaths.has(path)) noticed.formatted.push(place);
    }
    if (changed.length > 0) Object.assign(setup, tracked.describe(setup.files));
    return noticed;
  }
}

/** What a run made from a file of the project's is read now, before a step changes that. */
function lasting(written: Item | undefined, present: Item | undefined, root: string): Item | undefined {
  if (written?.kind !== 'file' || !isOnDisk(written.content) || pathInside(root, written.content.path) === undefined)
    return written;
  return present?.kind === 'file' && sizeOf(present) <= MAX_TEXT_BYTES
    ? { ...present, content: bytesOf(present, '') }
    : undefined;
}
