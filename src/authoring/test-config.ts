import { availableParallelism } from 'node:os';
import { pathInside } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { groupBy } from '../base/objects.js';
import { count } from '../base/wording.js';
import type { LoadedConfig } from '../config/model.js';
import { Facts } from '../interview/facts.js';
import { openConfig } from '../operations/open-config.js';
import type { Reporter } from '../secrets/reporter.js';
import { askGit, repositoryAround } from '../source/local-git.js';
import { checkArgument } from '../source/source.js';
import { CASE_FOLDER, type CaseResult, type CaseSettings } from './case-runner.js';
import { PairwiseCover } from './pairwise.js';
import { undeclaredIn } from './reads.js';
import { runCases } from './run-cases.js';
import { allWalks, walkerFor } from './walks.js';

export interface TestOptions extends CaseSettings {
  max: number;
  jobs?: number;
  shard?: { index: number; of: number };
  offline?: boolean;
  /** The ref at which each case is set up, to be updated from there. */
  since?: string;
}

export interface TestReport {
  /** `pairs` when there were more combinations than `max`. */
  coverage: 'all' | 'pairs';
  cases: (CaseResult & { flags: string[] })[];
  /** What is only wrong as it holds for every case. */
  warnings: string[];
  /** The config's files that the cases have used. */
  files: string[];
}

// Starting a process costs about as much as planning this many cases.
const CASES_WORTH_A_PROCESS = 40;

export async function testConfig(config: LoadedConfig, options: TestOptions, reporter: Reporter): Promise<TestReport> {
  const { given, run, install, max, shard, offline } = options;
  const earlier = options.since === undefined ? undefined : await configAt(options.since, config, offline, reporter);
  for (const origin of [...config.origins, ...(earlier?.origins ?? [])]) await origin.dependencies?.ready();
  const walker = walkerFor(earlier ?? config, given, new Facts(CASE_FOLDER), reporter.silenced());
  const every = await allWalks(walker, max);
  const chosen = every ?? (await new PairwiseCover(walker).find());
  if (chosen.length === 0)
    throw usageError('No combination is left to test.', { hint: 'Check --select, --skip and --set.' });
  const cases = shard ? chosen.filter((_, index) => index % shard.of === shard.index - 1) : chosen;

  const plan = every
    ? `Testing ${chosen.length === 1 ? 'the one combination' : `all ${count(chosen.length, 'combination')}`}`
    : `More than ${count(max, 'combination')}: testing every pair of choices, in ${count(chosen.length, 'case')}`;
  reporter.log('info', `${plan}${shard ? ` (shard ${shard.index}/${shard.of}: ${cases.length})` : ''}.`);
  const useful = run === undefined ? Math.ceil(cases.length / CASES_WORTH_A_PROCESS) : cases.length;
  const jobs = options.jobs ?? Math.min(availableParallelism(), useful);
  const start = {
    folder: config.folder,
    pins: config.pins,
    offline,
    settings: { given, run, install },
    earlier: earlier && { folder: earlier.folder, pins: earlier.pins },
  };
  const results = await runCases(cases, start, jobs, reporter);
  const seen = results.flatMap((result) => result.seen ?? []);
  const reads = seen.flatMap((each) => each.reads ?? []);
  const hasAllRoutes = !shard && seen.length === cases.length && !given.select && !given.skip && !given.file?.select;
  const removals = groupBy(
    seen.flatMap((each) => each.removals),
    ([written]) => written,
  );
  const idle = [...removals].flatMap(([written, tries]) =>
    tries.some(([, hasMatched]) => hasMatched) ? [] : `${written} in "remove" matches nothing on any route.`,
  );
  const isComputed = [...config.tasks.values()].some(({ compute, entry }) => compute || entry);
  return {
    // Among only some of the cases, a name may come from a task that none of them has.
    warnings: [
      ...reads.flatMap(({ tooEarly }) => tooEarly),
      ...(hasAllRoutes || !isComputed ? undeclaredIn(reads, config) : []),
      ...(hasAllRoutes ? idle : []),
    ],
    files: seen.flatMap((each) => each.files),
    coverage: every ? 'all' : 'pairs',
    cases: results.map((result, index) => ({ ...result, flags: cases[index]?.flags ?? [] })),
  };
}

async function configAt(
  ref: string,
  { folder: { source } }: LoadedConfig,
  offline: boolean | undefined,
  reporter: Reporter,
): Promise<LoadedConfig> {
  checkArgument(ref, 'ref');
  if ('url' in source) return openConfig({ ...source, ref }, { offline }, reporter);
  const repository = repositoryAround(source.dir);
  // By git's own names, so that HEAD~3 and origin/main work.
  const commit = repository && askGit(['rev-parse', '--verify', '--quiet', `${ref}^{commit}`], repository)?.trim();
  if (!repository || !commit) {
    throw usageError(
      repository ? `The config's repository has no commit "${ref}".` : `${source.dir} is in no git repository.`,
      {
        hint: '--since takes a branch, tag or commit. In CI, check the whole history out.',
      },
    );
  }
  return openConfig(
    { url: repository, ref: commit, subdir: pathInside(repository, source.dir) || undefined },
    {},
    reporter,
  );
}
