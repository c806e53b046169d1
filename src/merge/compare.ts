import { lstatSync } from 'node:fs';
import { RECORD_FILE } from '../base/home.js';
import { parseData } from '../formats/data-file.js';
import type { Change } from '../tree/changes.js';
import { FOLDER, type Item, isOnDisk, parentOf, sameContent, type Tree, textOf } from '../tree/item.js';
import { checkPortability } from '../tree/portability.js';
import { withoutAliases } from '../tree/spellings.js';
import { reshapedBy, type Staged } from '../tree/stage.js';

/** What staged files mean for a project that has none of them from us yet. `isOurs` tells the files that we made ourselves, and so may replace. */
export function compare(files: Map<string, Staged>, disk: Tree, isOurs: (path: string) => boolean): Change[] {
  const paths = [...files.keys()];
  checkPortability(paths.filter((path) => files.get(path)?.item));
  const project = withoutAliases(
    disk,
    paths.filter((path) => !files.get(path)?.item),
  );
  const secretFiles = recordedSecretFiles(disk);
  const movedAway = new Set([...files.values()].flatMap(({ item, movedFrom }) => (item && movedFrom) ?? []));
  const changes: Change[] = [];
  for (const [path, staged] of files) {
    const { item: after, basis, secret: isSecretNow, movedFrom } = staged;
    const secret = isSecretNow || secretFiles.has(path) || secretFiles.has(movedFrom);
    const before = project.get(path);
    if (!before && !after) continue;
    const change: Change = { path, before, after, secret, status: 'created', from: movedFrom };
    changes.push(change);
    if (!before) continue;
    const [reshaped] = basis === 'edit' ? reshapedBy(staged) : [];
    if (reshaped !== undefined) change.reason = `would lose its "${reshaped}", to which the config gives another shape`;
    const isDeliberate = (basis === 'edit' && movedFrom === undefined && reshaped === undefined) || movedAway.has(path);
    if (sameContent(before, after)) {
      // The user's own execute bit stays, unless an action is about just that.
      const gainsMode = needsMode(before, after as Item, isDeliberate);
      change.status = gainsMode ? 'edited' : 'identical';
      continue;
    }
    change.status = after ? (isDeliberate ? 'edited' : 'overwritten') : 'removed';
    change.conflict = !isDeliberate && before.kind !== 'folder' && !isOurs(path);
  }
  // A link that leads out is in the way of all that would lie below it.
  const links = new Set(changes.flatMap(({ path, after }) => (after && linkAbove(path, project)) || []));
  for (const path of [...links].filter((each) => !files.has(each))) {
    const reason = 'is a link that leads out of the project, where the config makes a folder';
    changes.push({ path, before: project.get(path), after: FOLDER, status: 'overwritten', conflict: true, reason });
  }
  return changes.sort((a, b) => (a.path < b.path ? -1 : 1));
}

function linkAbove(path: string, project: Tree): string | undefined {
  const parent = parentOf(path);
  const kind = parent === '' ? 'folder' : project.get(parent)?.kind;
  return kind === 'link' ? parent : kind === undefined ? linkAbove(parent, project) : undefined;
}

/** An earlier run put secrets there that this one does not know, and so could not mask. */
function recordedSecretFiles(project: Tree): Set<string | undefined> {
  const text = textOf(project.get(RECORD_FILE))?.text ?? '';
  if (!text.includes('"secretFiles"')) return new Set();
  const { setups } = parseData(text, 'json', RECORD_FILE) as { setups?: { secretFiles?: string[] }[] };
  return new Set(setups?.flatMap(({ secretFiles = [] }) => secretFiles));
}

function needsMode(before: Item, after: Item, mayRevoke: boolean): boolean {
  if (process.platform === 'win32' || after.kind === 'link') return false;
  if (before.kind !== 'file' || after.kind !== 'file') return after.mode !== undefined;
  if (after.mode !== undefined)
    return !isOnDisk(before.content) || (lstatSync(before.content.path).mode & 0o777) !== after.mode;
  return after.executable !== undefined && after.executable !== before.executable && (after.executable || mayRevoke);
}
