import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { carryOut } from './apply/carry-out.js';
import { uniqueName } from './base/disk.js';
import { redacted, throwIfCancelled, usageError } from './base/errors.js';
import type { Outcome } from './base/outcome.js';
import { anything, flag, listOf, mapOf, optional, strictObject, text } from './base/schema.js';
import { schemaProblems } from './base/schema-problems.js';
import { callersFolder } from './base/working-folder.js';
import type {
  CommonOptions,
  PlannedFile,
  PlanOptions,
  PlanResult,
  SetupOptions,
  UpdateOptions,
  WriteOptions,
} from './library-types.js';
import type { RunOptions } from './operations/options.js';
import { preview } from './operations/preview.js';
import { setUpOrUpdate } from './operations/set-up.js';
import { Reporter } from './secrets/reporter.js';
import { unlinkPackages } from './source/package-links.js';
import { folderSource, parseSource, type Source } from './source/source.js';
import { textOf } from './tree/item.js';

const routes = optional(listOf(text));
const optionsSchema = strictObject({
  source: optional(text),
  dir: optional(text),
  branch: optional(text),
  subdir: optional(text),
  target: optional(text),
  select: routes,
  skip: routes,
  offline: optional(flag),
  yes: optional(flag),
  force: optional(flag),
  skipExisting: optional(flag),
  dryRun: optional(flag),
  install: optional(flag),
  record: optional(flag),
  trust: optional(flag),
  answers: optional(mapOf(anything)),
  onProgress: optional(anything),
  signal: optional(anything),
});

function sourceOf(options: CommonOptions, from: string): Source | undefined {
  const { source, dir } = options;
  if (source !== undefined && dir !== undefined) throw usageError('Give "source" or "dir", not both.');
  if (dir !== undefined && options.branch !== undefined)
    throw usageError('"branch" does not go with "dir", which takes the folder as it is on disk.');
  if (dir !== undefined) return folderSource(resolve(from, dir), options.subdir);
  return source === undefined ? undefined : parseSource(source, options, from);
}

function requireSource(options: CommonOptions, from: string): Source {
  const source = sourceOf(options, from);
  if (!source) throw usageError('Give "source" (a git URL) or "dir" (a folder).');
  return source;
}

function runOptionsOf(options: CommonOptions & Partial<SetupOptions>): RunOptions {
  const { select, skip, answers, yes = true, force, skipExisting, dryRun, install, record, offline } = options;
  const onConflict = force ? 'overwrite' : skipExisting ? 'keep' : undefined;
  return {
    given: { select, skip, set: answers, yes, stored: {} },
    onConflict,
    dryRun,
    install,
    record,
    offline,
    stores: false,
  };
}

function targetOf({ target }: WriteOptions, from: string): string {
  if (typeof target !== 'string') throw usageError('Give "target", the folder of the project.');
  return resolve(from, target);
}

let running = 0;

async function call<Result>(
  options: CommonOptions,
  work: (reporter: Reporter, from: string) => Promise<Result>,
): Promise<Result> {
  const problems = schemaProblems(optionsSchema, options, 'options');
  if (problems.length > 0) throw usageError(problems.join(' '));
  const { onProgress, signal } = options;
  const reporter = new Reporter({ onProgress, signal });
  running++;
  try {
    throwIfCancelled(signal);
    return await work(reporter, callersFolder());
  } catch (thrown) {
    throw redacted(thrown, reporter.secrets);
  } finally {
    // The host may go on for long, or be killed.
    if (--running === 0) unlinkPackages();
  }
}

/** What `setup` would do. Nothing is written, and no command runs. */
export function plan(options: PlanOptions): Promise<PlanResult> {
  return call(options, async (reporter, from) => {
    const target = resolve(from, options.target ?? join(tmpdir(), uniqueName(), 'my-project'));
    const { outcome, files: changes } = await preview(
      requireSource(options, from),
      target,
      runOptionsOf(options),
      reporter,
    );
    const files = changes.map(({ path, after, status, conflict }): [string, PlannedFile] => [
      after?.kind === 'folder' ? `${path}/` : path,
      {
        status: conflict ? 'conflict' : status,
        text: textOf(after)?.text,
        linkTarget: after?.kind === 'link' ? after.target : undefined,
        executable: after?.kind === 'file' && after.executable === true,
      },
    ]);
    const { select, answers, commands, warnings } = outcome;
    return { select, answers, files: Object.fromEntries(files), commands, warnings };
  });
}

export function setup(options: SetupOptions): Promise<Outcome> {
  return call(options, (reporter, from) => {
    const [target, source, runOptions] = [targetOf(options, from), requireSource(options, from), runOptionsOf(options)];
    return carryOut((project) => setUpOrUpdate(source, project, runOptions, reporter), target, runOptions, reporter);
  });
}

/** Resolves also when files were left with conflicts: look for the status `conflict`. */
export function update(options: UpdateOptions): Promise<Outcome> {
  return call(options, async (reporter, from) => {
    const { branch, subdir, trust } = options;
    const updateOptions = { ...runOptionsOf(options), source: sourceOf(options, from), branch, subdir, trust };
    const { updateProject } = await import('./operations/update/update-project.js');
    return carryOut(
      (project) => updateProject(project, updateOptions, reporter),
      targetOf(options, from),
      updateOptions,
      reporter,
    );
  });
}
