import * as z from 'zod/mini';
import { usageError } from '../base/errors.js';
import { isPlainObject } from '../base/objects.js';
import { schemaProblems } from '../base/schema-problems.js';

const optional = z.optional;
const text = z.string();
const commit = z.string().check(z.regex(/^([\da-f]{40}|[\da-f]{64})$/));
const texts = z.record(text, text);

const sourceSchema = z.looseObject({
  url: optional(text),
  ref: optional(text),
  subdir: optional(text),
  dir: optional(text),
  commit: optional(commit),
});

const editsSchema = z.looseObject({ hash: optional(text), injected: optional(z.array(text)), from: optional(text) });

const dueSchema = z.looseObject({
  steps: z.array(z.looseObject({ id: text, label: text, cause: text, task: optional(text), origin: optional(text) })),
  done: z.array(text),
  repeat: optional(
    z.looseObject({ task: text, answers: z.record(text, z.unknown()), secrets: z.array(text), files: z.array(text) }),
  ),
});

const branchSchema = z.looseObject({
  commit: optional(commit),
  select: z.array(text),
  answers: z.record(text, z.unknown()),
});

const setupSchema = z.looseObject({
  source: sourceSchema,
  atTag: optional(z.boolean()),
  extends: optional(z.record(text, commit)),
  select: z.array(text),
  declined: optional(z.array(text)),
  required: optional(z.array(text)),
  answers: z.record(text, z.unknown()),
  askedAfter: optional(texts),
  secrets: optional(z.array(text)),
  setup: optional(
    z.looseObject({
      folder: optional(text),
      now: optional(text),
      user: optional(z.looseObject({ name: optional(text), email: optional(text) })),
    }),
  ),
  migrations: optional(z.array(text)),
  files: texts,
  modes: optional(texts),
  asLeft: optional(texts),
  moved: optional(texts),
  ignored: optional(z.array(text)),
  edited: optional(z.record(text, editsSchema)),
  found: optional(z.array(text)),
  secretFiles: optional(z.array(text)),
  conflicts: optional(z.array(text)),
  due: optional(z.array(dueSchema)),
  changedAt: optional(z.string().check(z.regex(/^([\da-f]{40}|[\da-f]{64}) \w+ \w+$/))),
  mergedFrom: optional(z.array(branchSchema)),
});

export const recordSchema = z.looseObject({ version: z.literal([1, 2]), setups: z.array(setupSchema) });

export type ProjectRecord = z.infer<typeof recordSchema>;
export type RecordedSetup = z.infer<typeof setupSchema>;
export type RecordedSource = z.infer<typeof sourceSchema>;
export type RecordedBranch = z.infer<typeof branchSchema>;
export type RecordedEdits = z.infer<typeof editsSchema>;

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
