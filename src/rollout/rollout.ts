import { setMaxListeners } from 'node:events';
import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { realPath } from '../base/disk.js';
import { describeError, throwIfCancelled, toSetupError, usageError } from '../base/errors.js';
import type { ProgressEvent } from '../base/events.js';
import { shortHash } from '../base/hash.js';
import { withTemporaryFolder } from '../base/temporary.js';
import type { Reporter } from '../secrets/reporter.js';
import { credentialsIn, parseSource, withoutCredentials } from '../source/source.js';
import { branchFor, keyOf } from './addresses.js';
import { Clone } from './clone.js';
import { ConfigGate } from './config-gate.js';
import { lendTokensToGit } from './forge/credentials.js';
import { Forges } from './forge/forges.js';
import type { Site } from './forge/sites.js';
import { describeConfig, type NamedConfig, withoutSecrets } from './named-config.js';
import { removeInTurns } from './remove-in-turns.js';
import { RequestLimit, type Turn } from './request-limit.js';
import { clashesOf, type RepositoryResult, type RolloutResult } from './results.js';
import { type Tour, Visit } from './visit.js';
import { Workers } from './worker/workers.js';

export interface RolloutOptions {
  config: NamedConfig;
  repositories: string[];
  /** As `github:acme`. */
  owners: string[];
  sites: Site[];
  dryRun: boolean;
  check?: string;
  /** How many repositories at a time. */
  jobs: number;
  /** The most new requests, or on other remotes new branches. */
  limit?: number;
  shard?: { index: number; of: number };
  withDiffs: boolean;
  /** Called in the order of the repositories. */
  onResult(result: RepositoryResult, all: string[]): void;
}

/** Each takes some 70 MB. */
const MOST_WORKERS = 4;
const LONGEST_DIFF = 20_000;
const DIFFS_OF_A_PROJECT = 200_000;

export function rollOut(options: RolloutOptions, loud: Reporter): Promise<RolloutResult> {
  const { config, sites, dryRun, check, jobs, withDiffs } = options;
  // Many calls of git run at once, so none may prompt or draw its progress.
  const reporter: Reporter = Object.create(loud, {
    interactive: { value: false },
    report: { value: (event: ProgressEvent) => event.type !== 'progress' && loud.report(event) },
  });
  setMaxListeners(0, process, ...(loud.signal ? [loud.signal] : []));
  return withTemporaryFolder(async (temporary) => {
    const scratch = realPath(temporary);
    const lending = await lendTokensToGit(sites, scratch);
    reporter.gitSettings = lending.settings;
    const clones = join(scratch, 'clones');
    mkdirSync(clones);
    const [gate, forges] = [new ConfigGate(config, scratch, reporter), new Forges(sites, reporter)];
    const start = { config: withoutSecrets(config), clones, withDiffs };
    const workers = new Workers(Math.min(jobs, availableParallelism(), MOST_WORKERS), start, gate, reporter);
    const tour: Tour = { config, branch: branchFor(config.name), dryRun, check, forges, workers, reporter };
    try {
      for (const credential of [...config.urls, ...options.repositories].flatMap(credentialsIn))
        reporter.secrets.add(credential);
      const given = [...options.repositories];
      for (const owner of options.owners) given.push(...(await forges.repositoriesOf(owner)));
      await gate.check();
      const mine = inShard(withoutRepeats(given), options);
      const repositories = await visitAll(mine, clones, tour, options, loud);
      return {
        config: describeConfig(config),
        branch: tour.branch,
        dryRun,
        repositories,
        clashes: clashesOf(repositories),
      };
    } finally {
      await workers.stop();
      lending.end();
    }
  });
}

/** Two visits of one repository would race for its branch. */
function withoutRepeats(given: string[]): string[] {
  const byKey = new Map<string, string>();
  for (const text of given) {
    let key = text;
    try {
      key = keyOf(urlOf(text));
    } catch {
      // Its visit says what is wrong with it.
    }
    if (!byKey.has(key)) byKey.set(key, text);
  }
  return [...byKey.values()];
}

/** An owner's list may change between two jobs of a matrix, so there the name decides, and not the place. */
function inShard(all: string[], { shard, repositories }: RolloutOptions): string[] {
  const named = new Set(repositories);
  const numberOf = (text: string, index: number): number =>
    named.has(text) ? index : Number.parseInt(shortHash(text).slice(0, 8), 16);
  return shard ? all.filter((text, index) => numberOf(text, index) % shard.of === shard.index - 1) : all;
}

function urlOf(text: string): string {
  const { url, ref } = parseSource(text);
  if (ref !== undefined)
    throw usageError(`It names the branch "${ref}", but a rollout starts from the default branch.`);
  return url;
}

async function visitAll(
  given: string[],
  clones: string,
  tour: Tour,
  { jobs, onResult, limit = Number.POSITIVE_INFINITY }: RolloutOptions,
  loud: Reporter,
): Promise<RepositoryResult[]> {
  const results: RepositoryResult[] = [];
  const names = given.map(withoutCredentials);
  const queue = given.entries();
  const diffs = new Map<string, string>();
  const requests = new RequestLimit(limit);
  let [done, told] = [0, 0];
  const work = async (): Promise<void> => {
    for (const [index, text] of queue) {
      const result = await visit(text, join(clones, String(index)), tour, requests.nextTurn());
      if (loud.signal?.aborted) return;
      results[index] = withSharedDiffs(loud.secrets.redactAll(result), diffs);
      for (; results[told]; told++) onResult(results[told] as RepositoryResult, names);
      loud.report({ type: 'progress', message: 'repositories', done: ++done, total: given.length });
    }
  };
  await Promise.all(Array.from({ length: Math.min(jobs, given.length) }, work));
  throwIfCancelled(loud.signal);
  return results;
}

async function visit(text: string, place: string, tour: Tour, turn: Turn): Promise<RepositoryResult> {
  const result: RepositoryResult = {
    repository: withoutCredentials(text),
    status: 'failed',
    pushed: false,
    projects: [],
  };
  try {
    const url = urlOf(text);
    await new Visit(url, await Clone.make(url, tour.branch, place, tour.reporter), tour, result, turn).run();
  } catch (error) {
    Object.assign(result, { status: 'failed', error: describeError(toSetupError(error), tour.reporter.secrets) });
  }
  turn.pass();
  // What stays goes with the whole folder.
  await removeInTurns(place).catch(() => {});
  return result;
}

/** Most projects get the same diffs, so memory stays flat when each is kept once and none is huge. */
function withSharedDiffs(result: RepositoryResult, known: Map<string, string>): RepositoryResult {
  for (const { files } of result.projects) {
    let room = DIFFS_OF_A_PROJECT;
    for (const file of files) {
      if (file.diff === undefined) continue;
      const most = Math.max(0, Math.min(LONGEST_DIFF, room));
      // Through a buffer, as a slice would keep the whole string alive.
      const diff =
        file.diff.length > most
          ? `${Buffer.from(file.diff.slice(0, most).replace(/[^\n]*$/, ''))}… (the rest is left out)\n`
          : file.diff;
      room -= diff.length;
      if (!known.has(diff)) known.set(diff, diff);
      file.diff = known.get(diff);
    }
  }
  return result;
}
