import { isAbsolute, join, relative, resolve } from 'node:path';
import { realPath, toPosix } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';
import { own } from '../base/objects.js';
import { lineAt } from '../base/text.js';
import { decodeData, parseData, readDataText } from '../formats/data-file.js';
import { commitOfFolder } from '../source/local-git.js';
import type { ConfigFolder } from '../source/open-source.js';
import { type Source, withoutCredentials } from '../source/source.js';
import { bytesOf, type Tree } from '../tree/item.js';
import { readAsLeft } from './as-left.js';
import type { RecordedBranch, RecordedSetup, RecordedSource } from './format.js';

/** Stands in `files` instead of a hash: the file belongs to the project. */
export const ONCE = 'once';
/** Stands in `files` instead of a hash: the file holds a secret, which a hash would help to guess. */
export const SECRET = 'secret';

export const GIT_MARKER = /^<{7} /m;

export function readRecordText(project: Tree, root: string): string | undefined {
  const item = project.get(RECORD_FILE);
  if (!item) return undefined;
  return item.kind === 'file'
    ? decodeData(bytesOf(item, RECORD_FILE), RECORD_FILE)
    : readDataText(join(root, RECORD_FILE), RECORD_FILE);
}

export function readSetups(project: Tree, root: string): RecordedSetup[] {
  const text = readRecordText(project, root);
  if (text === undefined) return [];
  const marker = text.search(GIT_MARKER);
  if (marker === -1) return parseSetups(text);
  throw usageError(`${RECORD_FILE}:${lineAt(text, marker)}: it holds git conflict markers.`, {
    hint: 'Run "projectsetup resolve" in the project. It merges the record, and keeps what both branches chose.',
  });
}

export function parseSetups(text: string): RecordedSetup[] {
  return importSync(import('./format.js')).checkRecord(parseData(text, 'json', RECORD_FILE), RECORD_FILE).setups;
}

/** A release that only reads version 1 drops the fields that it does not know, so it has to refuse these. */
export function versionFor(setups: RecordedSetup[]): 1 | 2 {
  const isNeeded = ({ ignored, due, mergedFrom, moved = {}, asLeft }: RecordedSetup): unknown =>
    // What a command has moved is found again by its content.
    ignored ?? due ?? mergedFrom ?? Object.keys(moved).find((path) => !readAsLeft(own(asLeft, path))?.isMoved);
  return setups.some(isNeeded) ? 2 : 1;
}

/** The ref that keeps a project at one commit. */
export function pinOf({ source: { ref, commit }, atTag }: Pick<RecordedSetup, 'source' | 'atTag'>): string | undefined {
  return atTag || (ref && ref.length >= 4 && commit?.startsWith(ref.toLowerCase())) ? ref : undefined;
}

/** The states that git has merged into this one, and whose files may still be as they made them. */
export function branchesOf({ mergedFrom = [], changedAt, source, select, answers }: RecordedSetup): RecordedBranch[] {
  const [commit] = changedAt?.split(' ') ?? [];
  return commit && commit !== source.commit ? [...mergedFrom, { commit, select, answers }] : mergedFrom;
}

export function recordedSource({ source, commit, dir }: ConfigFolder, project: string): RecordedSource {
  if ('url' in source) return { url: withoutCredentials(source.url), ref: source.ref, subdir: source.subdir, commit };
  const path = relative(project, dir);
  // On another drive there is no relative path.
  return { dir: isAbsolute(path) ? path : toPosix(path) || '.', commit: commitOfFolder(dir) };
}

export function sourceOf({ source }: RecordedSetup, project: string): Source {
  const { url, ref, subdir, dir } = source;
  return url === undefined ? { dir: realPath(resolve(project, dir as string)) } : { url, ref, subdir };
}

/** The keys of the tasks that a project has. An old-style key may itself hold a slash. */
export function tasksOf({ select, required = [] }: { select: string[]; required?: string[] }): Set<string> {
  return new Set([...select.flatMap((route) => route.split('/')), ...select, ...required]);
}

/** What the config makes or edits, and the places to which the project has moved such files. */
export function managedPaths({ files, edited, moved = {} }: RecordedSetup): Set<string> {
  return new Set([...Object.keys({ ...files, ...edited }), ...Object.values(moved)]);
}
