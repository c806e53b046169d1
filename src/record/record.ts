import { isAbsolute, join, relative, resolve } from 'node:path';
import { inspect, realPath, toPosix } from '../base/disk.js';
import { shortHash } from '../base/hash.js';
import { own, sortKeys } from '../base/objects.js';
import { parseData, readDataText } from '../formats/data-file.js';
import type { Interview } from '../interview/interview.js';
import { RECORD_FILE } from '../plan/workspace.js';
import type { Reporter } from '../secrets/reporter.js';
import { commitOfFolder } from '../source/local-git.js';
import type { ConfigFolder } from '../source/open-source.js';
import { type Source, withoutCredentials } from '../source/source.js';
import type { Change } from '../tree/changes.js';
import { hashOfItem, type Item, modeOf } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import type { ProjectRecord, RecordedEdits, RecordedSetup, RecordedSource } from './format.js';

/** Stands in `files` instead of a hash: the file belongs to the project. */
export const ONCE = 'once';
/** Stands in `files` instead of a hash: the file holds a secret, which a hash would help to guess. */
export const SECRET = 'secret';

/** Only the folder's own record counts, never a parent folder's. */
export function readRecord(project: string): ProjectRecord | undefined {
  const path = join(project, RECORD_FILE);
  if (!inspect(path)) return undefined;
  const data = parseData(readDataText(path, RECORD_FILE), 'json', RECORD_FILE);
  return importSync(import('./format.js')).checkRecord(data, RECORD_FILE);
}

export function recordItem(setups: RecordedSetup[]): Item {
  return { kind: 'file', content: Buffer.from(`${JSON.stringify({ version: 1, setups }, null, 2)}\n`) };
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

/** The number of lines and their hash, by which the text can be found again. */
export function injectionId(text: string): string {
  const lines = text.trim().split('\n');
  return `${lines.length}:${shortHash(lines.map((line) => line.trim()).join('\n'))}`;
}

export interface Described {
  interview: Interview;
  files: Map<string, Staged>;
  project: string;
  /** What the plan meant for the project, which tells the files that were there before. */
  changes?: Change[];
  earlier?: RecordedSetup;
}

/** The record's entry for a plan. Its keys always come in the same order. */
export function describeSetup(
  { interview, files, project, changes = [], earlier }: Described,
  reporter: Reporter,
): RecordedSetup {
  const { config, questioner, scope } = interview;
  const isNew = ({ path, from }: Change): boolean => own(earlier?.files, from ?? path) === undefined;
  const pathsThat = (test: (change: Change) => unknown): Set<string> =>
    new Set(changes.filter(test).map(({ path }) => path));
  const kept = pathsThat((change) => change.status === 'kept' && change.before && isNew(change));
  const blocked = pathsThat((change) => change.blocked);
  const found = pathsThat((change) => change.status === 'identical' && change.before?.kind === 'file' && isNew(change));
  const moves = new Map(changes.map(({ from, path }) => [from, path]));
  const secretFiles = new Set([
    ...(earlier?.secretFiles ?? []).map((path) => moves.get(path) ?? path),
    ...pathsThat(({ secret, after }) => secret && after),
  ]);
  const hashes: [string, string][] = [];
  const modes: [string, string][] = [];
  const edited: [string, RecordedEdits][] = [];
  for (const [path, staged] of files) {
    if (staged.secretName && reporter.secrets.appearIn(path)) continue;
    if (staged.secret) secretFiles.add(path);
    if (blocked.has(path)) continue;
    if (!staged.item || staged.basis !== 'own') {
      edited.push([path, describeEdits(staged, own(earlier?.edited, path))]);
      continue;
    }
    const isOnce = staged.once || kept.has(path) || own(earlier?.files, path) === ONCE;
    hashes.push([path, isOnce ? ONCE : staged.secret ? SECRET : hashOfItem(staged.item)]);
    // Windows has no execute bit to read, so what others recorded stays.
    const mode = modeOf(staged.item) ?? (process.platform === 'win32' ? own(earlier?.modes, path) : undefined);
    if (mode && !isOnce) modes.push([path, mode]);
  }
  const { folder, now, user } = scope.facts.fixed;
  const migrations = new Set([...(earlier?.migrations ?? []), ...config.migrations.map((migration) => migration.key)]);
  const unlessEmpty = <Value extends object>(value: Value): Value | undefined =>
    Object.values(value).some((item) => item !== undefined) ? value : undefined;
  return {
    source: recordedSource(config.folder, project),
    extends: unlessEmpty(sortKeys(Object.entries(config.pins))),
    select: interview.select,
    declined: interview.declined,
    required: unlessEmpty(interview.required),
    answers: questioner.saved,
    secrets: unlessEmpty(questioner.secretNames),
    setup: unlessEmpty({ folder, now, user: user && { name: user.name, email: user.email } }),
    migrations: unlessEmpty([...migrations]),
    files: sortKeys(hashes),
    modes: unlessEmpty(sortKeys(modes)),
    edited: unlessEmpty(sortKeys(edited)),
    found: unlessEmpty(
      hashes
        .map(([path]) => path)
        .filter((path) => found.has(path) || earlier?.found?.includes(path))
        .sort(),
    ),
    secretFiles: unlessEmpty(
      [...secretFiles].filter((path) => !files.get(path)?.secretName || !reporter.secrets.appearIn(path)).sort(),
    ),
  };
}

export function editsHash({ edits, secret }: Staged): string | undefined {
  return secret ? undefined : shortHash(edits.map((edit) => edit.id).join());
}

/** The same hash may then stand for other edits. */
export function madeByCode({ edits, secret }: Staged): boolean {
  return secret === true || edits.some((edit) => edit.id === undefined);
}

function describeEdits(staged: Staged, earlier: RecordedEdits | undefined): RecordedEdits {
  const injected = staged.edits.flatMap(({ injection }) => {
    const id = injection && !staged.secret ? injectionId(injection.text) : undefined;
    return id && (injection?.inserted || earlier?.injected?.includes(id)) ? [id] : [];
  });
  return { hash: editsHash(staged), injected: injected.length > 0 ? injected : undefined, from: staged.movedFrom };
}
