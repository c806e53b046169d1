import { availableParallelism } from 'node:os';
import { usageError } from '../base/errors.js';
import { count } from '../base/wording.js';
import type { LoadedConfig } from '../config/model.js';
import { Facts } from '../interview/facts.js';
import type { Reporter } from '../secrets/reporter.js';
import { CASE_FOLDER, type CaseResult, type CaseSettings } from './case-runner.js';
import { PairwiseCover } from './pairwise.js';
import { runCases } from './run-cases.js';
import { allWalks, walkerFor } from './walks.js';

export interface TestOptions extends CaseSettings {
  max: number;
  jobs?: number;
  shard?: { index: number; of: number };
  offline?: boolean;
}

export interface TestReport {
  /** `pairs` when there were more combinations than `max`. */
  coverage: 'all' | 'pairs';
  cases: (CaseResult & { flags: string[] })[];
}

// Starting a process costs about as much as planning this many cases.
const CASES_WORTH_A_PROCESS = 40;

export async function testConfig(config: LoadedConfig, options: TestOptions, reporter: Reporter): Promise<TestReport> {
  const { given, run, install, max, shard, offline } = options;
  for (const origin of config.origins) await origin.dependencies?.ready();
  const walker = walkerFor(config, given, new Facts(CASE_FOLDER), reporter.silenced());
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
  const start = { folder: config.folder, pins: config.pins, offline, settings: { given, run, install } };
  const results = await runCases(cases, start, jobs, reporter);
  return {
    coverage: every ? 'all' : 'pairs',
    cases: results.map((result, index) => ({ ...result, flags: cases[index]?.flags ?? [] })),
  };
}
