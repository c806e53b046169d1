import type { ProjectView } from '../apply/project-view.js';
import { type Proposal, writingOf } from '../apply/transaction.js';
import { inspect } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { own, sortKeys, unlessEmpty } from '../base/objects.js';
import { compare } from '../merge/compare.js';
import { holdsMarkers } from '../merge/markers.js';
import { makePlan } from '../plan/make-plan.js';
import { MISSING } from '../record/as-left.js';
import { describeSetup } from '../record/describe.js';
import { recordedSource } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import { rememberSource } from '../source/history.js';
import type { Source } from '../source/source.js';
import type { Change } from '../tree/changes.js';
import type { Item, Tree } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import { ConfigPool } from './config-pool.js';
import { type FollowedConfig, findFollowed, loadFollowed } from './followed.js';
import { openConfig } from './open-config.js';
import type { UpdateRunOptions } from './options.js';
import { planFollowed } from './plan-followed.js';
import { aboutPlan, amending, storeOf } from './proposal.js';
import { interviewFor } from './set-up.js';
import { suggestingFrom } from './suggest-routes.js';
import { withCurrentKeys } from './update/carry-over.js';
import { checkDirection } from './update/direction.js';

/** Records an existing project as made by a config. Whatever differs then counts as the user's own edits. */
export async function adopt(
  source: Source,
  project: ProjectView,
  options: UpdateRunOptions,
  reporter: Reporter,
): Promise<Proposal> {
  const { root } = project;
  if (!inspect(root)) throw usageError(`There is no project at ${root}.`, { hint: 'To make one, leave out "adopt".' });
  const followed = findFollowed(project, source);
  if (followed) return adoptAgain(followed, project, { ...options, source }, reporter);
  const tree = project.read();
  const given = { ...options.given, suggest: suggestingFrom(tree) };
  const interview = await interviewFor(
    await openConfig(source, options, reporter),
    root,
    { ...options, given },
    reporter,
  );
  const { plan, hooks } = await makePlan(interview, { project: root, tree, reporter });
  if (!options.dryRun) rememberSource(source);

  const setup = describeSetup(plan, { root }, reporter.secrets);
  // Nothing was injected, so nothing may later be taken for ours.
  for (const edits of Object.values(setup.edited ?? {})) Object.assign(edits, { injected: undefined, from: undefined });
  const changes = differences(plan.files, tree);
  const missing = changes.filter(({ path, status }) => status === 'missing' && own(setup.files, path));
  setup.asLeft = unlessEmpty(sortKeys(missing.map(({ path }) => [path, MISSING])));
  const setups = project.setups(tree);
  const record = { setups, index: setups.length };
  const transaction = { ...writingOf(changes, tree), setup, record, store: storeOf(interview, options) };
  return { transaction, about: aboutPlan('adopt', plan, root), hooks };
}

/** Shows how the project differs from the config's newest commit, or with `--force` records that as taken. */
export async function adoptAgain(
  followed: FollowedConfig,
  project: ProjectView,
  given: UpdateRunOptions,
  reporter: Reporter,
): Promise<Proposal> {
  if (!given.dryRun && given.onConflict !== 'overwrite') {
    throw usageError('This project already follows that config.', {
      hint: 'To bring its changes in, use "projectsetup update". --diff shows how the project differs, and --force records the newest commit as taken without changing a file.',
    });
  }
  const options = { ...given, pool: new ConfigPool(reporter, given.offline) };
  const [{ root }, { setup: earlier, index }, disk] = [project, followed, project.read()];
  const config = await loadFollowed(followed, root, false, options);
  const keyed = withCurrentKeys(earlier, config);
  const commit = recordedSource(config.folder, root).commit;
  await checkDirection(config, commit, {
    setup: keyed,
    pool: options.pool,
    options: { ...options, onConflict: 'overwrite' },
    reporter,
  });
  const { plan, tracked } = await planFollowed(project, earlier, config, options, reporter);
  const dropped = [...tracked.hashes].filter(
    ([path]) => !plan.files.has(path) && disk.get(tracked.placeOf(path))?.kind === 'file',
  );
  const added = [...plan.files].flatMap(([path, { item }]): [string, Item][] =>
    item && !tracked.hashes.has(path) && !disk.get(path) ? [[path, item]] : [],
  );
  const { findRenames } = await import('../merge/renames.js');
  // No file moves, so one that the config has renamed goes on under its old name.
  for (const [path, from] of findRenames(
    dropped.map(([path, hash]) => ({ path, hash, content: disk.get(tracked.placeOf(path)) })),
    added,
  ))
    tracked.moved.set(path, tracked.placeOf(from));
  const placed = new Map([...plan.files].map(([path, staged]) => [tracked.placeOf(path), staged]));
  // What the config edits in the user's own files has been made there already, or is passed over like all else.
  const changes = differences(new Map([...placed].filter(([, { basis }]) => basis === 'own')), disk);
  for (const { path } of changes.filter(({ path, status }) => status === 'missing' && !tracked.hashes.has(path)))
    tracked.asLeft.set(path, { how: MISSING });
  const setup = describeSetup(
    plan,
    { root, earlier: keyed, kept: (files) => tracked.describe(files) },
    reporter.secrets,
  );
  for (const [path, hash] of Object.entries(setup.files)) {
    // A file that lacks the config's change is the user's own version now.
    if (hash !== own(earlier.files, path) && tracked.asLeft.get(path)?.hash) tracked.asLeft.delete(path);
  }
  for (const [path, edits] of Object.entries(setup.edited ?? {}))
    Object.assign(edits, { injected: own(earlier.edited, path)?.injected, from: own(earlier.edited, path)?.from });
  const passed = setup.migrations?.filter((id) => !earlier.migrations?.includes(id)) ?? [];
  if (passed.length > 0 && !options.dryRun)
    reporter.log('warn', `These migrations count as done, and have changed no file: ${passed.join(', ')}.`);
  const { transaction } = amending(project, index, 'adopt', changes, {}, disk);
  const next = {
    ...setup,
    ...tracked.describe(setup.files),
    conflicts: earlier.conflicts?.filter((path) => holdsMarkers(disk.get(path))),
  };
  return {
    transaction: { ...transaction, setup: { ...next, conflicts: unlessEmpty(next.conflicts ?? []) } },
    about: aboutPlan('adopt', plan, root),
  };
}

function differences(files: Map<string, Staged>, project: Tree): Change[] {
  const changes = compare(files, project, () => true);
  for (const change of changes) {
    change.conflict = false;
    if (change.status !== 'identical') change.status = change.before ? 'differs' : 'missing';
  }
  return changes;
}
