import { usageError } from '../base/errors.js';
import { isPlainObject } from '../base/objects.js';
import {
  anything,
  flag,
  type Infer,
  listOf,
  literal,
  looseObject,
  mapOf,
  matching,
  optional,
  text,
} from '../base/schema.js';
import { schemaProblems } from '../base/schema-problems.js';

const commit = matching(/^([\da-f]{40}|[\da-f]{64})$/);
const texts = mapOf(text);

const sourceSchema = looseObject({
  url: optional(text),
  ref: optional(text),
  subdir: optional(text),
  dir: optional(text),
  commit: optional(commit),
});

const editsSchema = looseObject({ hash: optional(text), injected: optional(listOf(text)), from: optional(text) });

const dueSchema = looseObject({
  steps: listOf(looseObject({ id: text, label: text, cause: text, task: optional(text), origin: optional(text) })),
  done: listOf(text),
  repeat: optional(looseObject({ task: text, answers: mapOf(anything), secrets: listOf(text), files: listOf(text) })),
});

const branchSchema = looseObject({
  commit: optional(commit),
  select: listOf(text),
  answers: mapOf(anything),
});

const setupSchema = looseObject({
  source: sourceSchema,
  atTag: optional(flag),
  extends: optional(mapOf(commit)),
  select: listOf(text),
  declined: optional(listOf(text)),
  required: optional(listOf(text)),
  answers: mapOf(anything),
  askedAfter: optional(texts),
  secrets: optional(listOf(text)),
  setup: optional(
    looseObject({
      folder: optional(text),
      now: optional(text),
      user: optional(looseObject({ name: optional(text), email: optional(text) })),
    }),
  ),
  migrations: optional(listOf(text)),
  files: texts,
  modes: optional(texts),
  asLeft: optional(texts),
  moved: optional(texts),
  ignored: optional(listOf(text)),
  edited: optional(mapOf(editsSchema)),
  found: optional(listOf(text)),
  secretFiles: optional(listOf(text)),
  conflicts: optional(listOf(text)),
  due: optional(listOf(dueSchema)),
  changedAt: optional(matching(/^([\da-f]{40}|[\da-f]{64}) \w+ \w+$/)),
  mergedFrom: optional(listOf(branchSchema)),
});

export const recordSchema = looseObject({ version: literal(1, 2), setups: listOf(setupSchema) });

export type ProjectRecord = Infer<typeof recordSchema>;
export type RecordedSetup = Infer<typeof setupSchema>;
export type RecordedSource = Infer<typeof sourceSchema>;
export type RecordedBranch = Infer<typeof branchSchema>;
export type RecordedEdits = Infer<typeof editsSchema>;

const LEAVES_PROJECT = /^([\\/]|[a-z]:[\\/]|$)|(^|[\\/])\.\.?([\\/]|$)|\0/i;

/** A record comes with a cloned project, so nothing in it is taken on trust. */
export function checkRecord(data: unknown, name: string): ProjectRecord {
  const hint = 'Restore it from version control, or delete it and run "projectsetup adopt".';
  if (data === undefined) throw usageError(`${name} is empty.`, { hint });
  if (isPlainObject(data) && typeof data.version === 'number' && data.version > 2) {
    throw usageError(`${name} has format version ${data.version}, and this projectsetup only reads versions 1 and 2.`, {
      hint: 'Upgrade projectsetup.',
    });
  }
  const problems = schemaProblems(recordSchema, data, '');
  const record = data as ProjectRecord;
  for (const [index, { source, files, edited, moved = {}, conflicts = [] }] of problems.length === 0
    ? record.setups.entries()
    : []) {
    if ((source.url === undefined) === (source.dir === undefined))
      problems.push(`setups[${index}].source: needs "url" or "dir".`);
    const movedFrom = Object.values(edited ?? {}).flatMap(({ from }) => from ?? []);
    for (const path of [
      ...Object.keys(files),
      ...Object.keys(edited ?? {}),
      ...movedFrom,
      ...Object.values(moved),
      ...conflicts,
    ]) {
      if (LEAVES_PROJECT.test(path)) problems.push(`setups[${index}]: the path "${path}" is not inside the project.`);
    }
  }
  for (const { moved = {} } of problems.length === 0 ? record.setups : [])
    for (const path of Object.values(moved).filter((each) =>
      /(^|[\\/])(\.git|\.projectsetup\.json)([\\/]|$)/i.test(each),
    ))
      problems.push(`moved: no file can have moved to "${path}".`);
  if (problems.length > 0) throw usageError(`${name} is damaged:`, { details: problems.slice(0, 20), hint });
  return record;
}
