import { errorAt, usageError } from '../base/errors.js';
import { evaluate } from '../config/expressions.js';
import type { CopyOptions } from '../config/hook-types.js';
import type { LoadedTask } from '../config/model.js';
import type { Scope } from '../interview/scope.js';
import { type Matcher, matcherFor } from '../tree/globs.js';
import { joinPath } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import { layerOnto } from './layers.js';
import { expandPath } from './project-path.js';
import { delimiterOptions } from './render.js';
import { findSources, splitName, withoutEjs, withRenames } from './sources.js';
import type { Workspace } from './workspace.js';

/** Yields each condition's result, and gets it back awaited. */
type Awaiting<Result> = Generator<unknown, Result, unknown>;

/** It is done when it returns, unless a condition gives a promise. Then it gives one too. */
export function copy(
  workspace: Workspace,
  task: LoadedTask,
  from: string,
  to: string,
  options: CopyOptions,
): Promise<void> | undefined {
  const steps = copying(workspace, task, from, to, options);
  const goOn = (given: unknown): Promise<void> | undefined => {
    for (let step = steps.next(given); !step.done; step = steps.next(step.value)) {
      if (typeof (step.value as PromiseLike<unknown> | undefined)?.then === 'function')
        return Promise.resolve(step.value).then(goOn);
    }
    return undefined;
  };
  return goOn(undefined);
}

function* copying(
  workspace: Workspace,
  task: LoadedTask,
  from: string,
  to: string,
  options: CopyOptions,
): Awaiting<void> {
  const { scope } = workspace.interview;
  const { origin } = task;
  const { items, single, folder: sourceFolder } = findSources(from, origin.dir, workspace.templates);
  const data = scope[workspace.templates.rendersLater ? 'copiedData' : 'data'](origin, options.data);
  const [dir, delimiters, printing] = [origin.dir, delimiterOptions(options.delimiters), workspace.printing];
  const names = (): string[] => items.flatMap(([name]) => [name, withoutEjs(name)]);
  const [isRendered, isOnce, isMerged, isRaw] = [options.render, options.once, options.merge, options.raw].map(
    (globs) => matcherFor(globs, names),
  ) as [Matcher, Matcher, Matcher, Matcher];
  const renames = Object.entries(options.rename ?? {});
  const exclusions: Matcher[] = [];
  for (const [glob, condition] of Object.entries(options.filters ?? {}))
    if (!(yield scope.test(condition, origin, options.data))) exclusions.push(matcherFor(glob, names));
  const folder = workspace.resolveNew(to);
  const keepsName = !single || /(^|[\\/])\.?$/.test(to) || workspace.stage.get(folder)?.kind === 'folder';
  const [isTainted, writtenPath] = [workspace.isTainted(), workspace.writtenPath ?? to];
  const madeFrom = new Map<string, string>();

  for (const [name, source] of items) {
    if (exclusions.some((excludes) => excludes(name) || excludes(withoutEjs(name)))) continue;
    const mayRender = source.kind === 'file' && !isRaw(name);
    const plainName = mayRender ? withoutEjs(name) : name;
    const isPlain = renames.length === 0 && !name.includes('{{');
    const [inner, secretName] = !keepsName
      ? ['', false]
      : isPlain
        ? [plainName, false]
        : yield* destinationOf(plainName, renames, data, name, scope);
    if (inner === undefined) continue;
    const spellings = [name, plainName, inner];
    const path = joinPath(folder, inner);
    const isTemplate = mayRender && (plainName !== name || spellings.some(isRendered));
    const [item, readsSecret] = scope.secretReads.apart(() =>
      isTemplate ? workspace.templates.render(source, data, { dir, delimiters, printing, to: path }) : source,
    );
    const secret = item !== source && (isTainted || readsSecret);
    const once = spellings.some(isOnce);
    if (spellings.some(isMerged) && layerOnto(workspace, task, path, item, name)) {
      const staged = workspace.stage.files.get(path) as Staged;
      Object.assign(staged, secret && { secret }, once && staged.basis === 'own' && { once });
      continue;
    }
    if (madeFrom.has(path) && item.kind !== 'folder')
      workspace.reporter.log(
        'warn',
        `Task "${task.key}": the templates "${madeFrom.get(path)}" and "${name}" both come out as ${path}, so the first is lost.`,
      );
    madeFrom.set(path, name);
    workspace.create(task, path, item, {
      once,
      secret,
      secretName: isTainted || secretName,
      source: `${from} ${name} ${writtenPath}`,
      template: { path: `${sourceFolder}/${name}`, isRendered: isTemplate, delimiters: options.delimiters },
    });
  }
}

/** Undefined when a condition in the name leaves the file out. Also tells whether the name was made from a secret. */
function* destinationOf(
  name: string,
  renames: [string, string][],
  data: object,
  shownName: string,
  { secretReads }: Scope,
): Awaiting<[string | undefined, boolean]> {
  let isSecret = false;
  const apart = <Result>(work: () => Result): Result => {
    const [result, hasRead] = secretReads.apart(work);
    isSecret ||= hasRead;
    return result;
  };
  try {
    const segments: string[] = [];
    for (const { condition, rest } of name.split('/').map(splitName)) {
      if (condition !== undefined && !(yield apart(() => evaluate(condition, data)))) return [undefined, false];
      segments.push(apart(() => expandPath(withRenames(rest, renames), data)));
    }
    // Values side by side can add up to what none of them is alone.
    if (segments.includes('..')) throw usageError('the name comes out as "..".');
    return [segments.at(-1) === '' ? undefined : segments.filter((segment) => segment !== '').join('/'), isSecret];
  } catch (error) {
    throw errorAt(shownName, error);
  }
}
