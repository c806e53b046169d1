import { shortHash } from '../base/hash.js';
import { getDotted, own, setDotted, sortKeys, unlessEmpty } from '../base/objects.js';
import { idOfEdit, injectionsOf } from '../plan/edits.js';
import type { LateAnswer } from '../plan/live-hooks.js';
import type { Plan } from '../plan/make-plan.js';
import type { Secrets } from '../secrets/secrets.js';
import type { ConfigFolder } from '../source/open-source.js';
import { type Change, KEPT_BY_CHOICE } from '../tree/changes.js';
import { hashOfItem, modeOf } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import type { RecordedEdits, RecordedSetup } from './format.js';
import { branchesOf, ONCE, recordedSource, SECRET, tasksOf } from './record.js';

/** The number of lines and their hash, by which the text can be found again. */
export function injectionId(text: string): string {
  const lines = text.trim().split('\n');
  return `${lines.length}:${shortHash(lines.map((line) => line.trim()).join('\n'))}`;
}

export interface Described {
  root: string;
  /** What the plan means for the project, which tells the files that were there before. */
  changes?: Change[];
  earlier?: RecordedSetup;
  /** Where and how the project keeps the files. */
  kept?: (files: RecordedSetup['files']) => Pick<RecordedSetup, 'asLeft' | 'moved' | 'ignored'>;
}

/** What the record says of a plan. Its keys always come in the same order. */
export function describeSetup(
  plan: Plan,
  { root, changes = [], earlier, kept: describeKept }: Described,
  secrets: Secrets,
): RecordedSetup {
  const { files, choices } = plan;
  const isNew = ({ path, from }: Change): boolean => own(earlier?.files, from ?? path) === undefined;
  const pathsThat = (test: (change: Change) => unknown): Set<string> =>
    new Set(changes.filter(test).map(({ path }) => path));
  const kept = pathsThat(
    (change) => change.status === 'kept' && (change.before || change.reason === KEPT_BY_CHOICE) && isNew(change),
  );
  const blocked = pathsThat((change) => change.blocked);
  const found = pathsThat((change) => change.status === 'identical' && change.before?.kind === 'file' && isNew(change));
  const moves = new Map(changes.map(({ from, path }) => [from, path]));
  const secretFiles = new Set([
    ...(earlier?.secretFiles ?? []).map((path) => moves.get(path) ?? path),
    ...pathsThat(({ secret, after }) => secret && after),
  ]);
  const hashes: [string, string][] = [];
  const modes: [string, string][] = [];
  // Edits that could not be made this time are still ours to make.
  const edited = [...plan.skippedEdits].map((path): [string, RecordedEdits] => [
    path,
    { ...own(earlier?.edited, path), hash: undefined },
  ]);
  for (const [path, staged] of files) {
    if (staged.secretName && secrets.appearIn(path)) continue;
    if (staged.secret) secretFiles.add(path);
    if (blocked.has(path)) continue;
    if (!staged.item || staged.basis !== 'own') {
      if (!plan.skippedEdits.has(path)) edited.push([path, describeEdits(staged, own(earlier?.edited, path))]);
      continue;
    }
    const isOnce = staged.once || kept.has(path) || own(earlier?.files, path) === ONCE;
    hashes.push([path, isOnce ? ONCE : staged.secret ? SECRET : hashOfItem(staged.item)]);
    // Windows has no execute bit to read, so what others recorded stays.
    const mode = modeOf(staged.item) ?? (process.platform === 'win32' ? own(earlier?.modes, path) : undefined);
    if (mode && !isOnce) modes.push([path, mode]);
  }
  const { folder, now, user } = choices.facts;
  // An afterAll does not run again, so no later plan asks for its answers.
  const answers = structuredClone(choices.answers);
  const askedAfter = Object.entries(earlier?.askedAfter ?? {}).filter(([, task]) => tasksOf(choices).has(task));
  for (const [name] of askedAfter)
    setDotted(answers, name, getDotted(answers, name) ?? getDotted(earlier?.answers ?? {}, name));
  const sortedHashes = sortKeys(hashes);
  const migrations = new Set([...(earlier?.migrations ?? []), ...choices.migrations]);
  return {
    source: recordedSource(choices.folder, root),
    atTag: isAtTag(choices.folder, earlier),
    extends: unlessEmpty(sortKeys(Object.entries(choices.pins))),
    select: choices.select,
    declined: choices.declined,
    required: unlessEmpty(choices.required),
    answers,
    askedAfter: unlessEmpty(Object.fromEntries(askedAfter)),
    secrets: unlessEmpty(choices.secrets),
    setup: unlessEmpty({ folder, now, user: user && { name: user.name, email: user.email } }),
    migrations: unlessEmpty([...migrations]),
    files: sortedHashes,
    modes: unlessEmpty(sortKeys(modes)),
    ...(describeKept?.(sortedHashes) ?? { asLeft: undefined, moved: undefined, ignored: undefined }),
    edited: unlessEmpty(sortKeys(edited)),
    found: unlessEmpty(
      hashes
        .map(([path]) => path)
        .filter((path) => found.has(path) || earlier?.found?.includes(path))
        .sort(),
    ),
    secretFiles: unlessEmpty(
      [...secretFiles].filter((path) => !files.get(path)?.secretName || !secrets.appearIn(path)).sort(),
    ),
  };
}

export function isAtTag(
  { source, isAtTag: isKnown }: ConfigFolder,
  earlier: RecordedSetup | undefined,
): true | undefined {
  return (isKnown ?? ('url' in source && earlier?.source.ref === source.ref && earlier?.atTag)) || undefined;
}

/**
 * Notes the commit at which other choices were made without an update. If git merges that with a branch that has
 * updated, the note shows that some files are still from this commit.
 */
export function changedAt(earlier: RecordedSetup, { source, select, answers }: RecordedSetup): string | undefined {
  if (source.url === undefined || source.commit !== earlier.source.commit) return undefined;
  // With the hash of the choices that it started from, the note can go once they are back.
  const [before, now] = [
    [earlier.select, earlier.answers],
    [select, answers],
  ].map((choices) => shortHash(JSON.stringify(choices)));
  const first = earlier.changedAt?.split(' ')[1] ?? before;
  return first === now && branchesOf(earlier).length === 0 ? undefined : `${source.commit} ${first} ${now}`;
}

export function editsHash({ edits, secret }: Staged): string | undefined {
  return secret ? undefined : shortHash(edits.map(idOfEdit).join());
}

/** The same hash may then stand for other edits. */
export function madeByCode({ edits, secret }: Staged): boolean {
  return secret === true || edits.some((edit) => edit.op === 'code');
}

function describeEdits(staged: Staged, earlier: RecordedEdits | undefined): RecordedEdits {
  const injected = injectionsOf(staged.secret ? [] : staged.edits).flatMap(({ text, inserted }) =>
    inserted || earlier?.injected?.includes(injectionId(text)) ? injectionId(text) : [],
  );
  return { hash: editsHash(staged), injected: injected.length > 0 ? injected : undefined, from: staged.movedFrom };
}

/** Leaves the objects that `setup` held as they were. */
export function addLateAnswers(setup: RecordedSetup, late: LateAnswer[]): void {
  for (const { name, value, task } of late) {
    Object.assign(setup, {
      answers: structuredClone(setup.answers),
      askedAfter: { ...setup.askedAfter, [name]: task },
    });
    setDotted(setup.answers, name, value);
  }
}
