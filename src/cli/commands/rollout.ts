import { accessSync, closeSync, constants, existsSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { errorAt, toSetupError, usageError } from '../../base/errors.js';
import { readDataText } from '../../formats/data-file.js';
import { sitesIn, withdrawTokens } from '../../rollout/forge/sites.js';
import { isOriginalOf, type NamedConfig, namedConfig } from '../../rollout/named-config.js';
import { exitCodeOf, gravestOf, type RolloutResult } from '../../rollout/results.js';
import { rollOut } from '../../rollout/rollout.js';
import { parseSource } from '../../source/source.js';
import type { Flags } from '../flags.js';
import { printEnding, repositoryPrinter } from '../rollout-report.js';
import type { Session } from '../session.js';
import { parseShard } from '../shard.js';
import { sourceFromFlags } from '../source-from-flags.js';

const DEFAULT_JOBS = 4;

async function configAndRepositories(
  args: string[],
  flags: Flags,
  { reporter }: Session,
): Promise<[NamedConfig, string[]]> {
  const [first, ...rest] = args;
  const source = sourceFromFlags(flags.dir === undefined ? first : undefined, flags);
  if (!source)
    throw usageError('Name the config to roll out.', {
      hint: 'projectsetup rollout <config-url> <repository>... --dry-run',
    });
  if ('url' in source) return [namedConfig(source), rest];
  if (!flags.dryRun) {
    throw usageError('--dir only goes with --dry-run, as a project can only follow a commit that is pushed.', {
      hint: "Add --dry-run, or give the config's URL.",
    });
  }
  const isSource = first !== undefined && (await isOriginalOf(source.dir, first, reporter));
  return isSource ? [namedConfig(source, parseSource(first).url), rest] : [namedConfig(source), args];
}

function readList(path: string): string[] {
  const lines = readDataText(path, path).split(/\r\n?|\n/);
  return lines
    .map((line) =>
      line
        .replace(/(^|\s)#.*/, '')
        .trim()
        .replace(/^"(.*)"$/, '$1'),
    )
    .filter(Boolean);
}

/** Gives the function that writes it. The file is checked now, and not after an hour of work. */
async function reportWriter(path: string): Promise<(result: RolloutResult) => void> {
  if (!/\.(html?|md|markdown)$/i.test(path))
    throw usageError(`--report takes a file that ends in .md or .html, not "${path}".`);
  const render = /\.html?$/i.test(path)
    ? (await import('../../rollout/report/html-report.js')).htmlReport
    : (await import('../../rollout/report/markdown-report.js')).markdownReport;
  const attempt = (write: () => void): void => {
    try {
      write();
    } catch (error) {
      throw errorAt(`Could not write the report to ${path}`, error);
    }
  };
  attempt(() => {
    mkdirSync(dirname(path), { recursive: true });
    if (existsSync(path)) closeSync(openSync(path, 'a'));
    else accessSync(dirname(path), constants.W_OK);
  });
  return (result) => attempt(() => writeFileSync(path, render(result)));
}

export async function run(args: string[], flags: Flags, session: Session): Promise<number> {
  const { reporter, output } = session;
  const sites = sitesIn(process.env);
  withdrawTokens(reporter.secrets);
  const [config, named] = await configAndRepositories(args, flags, session);
  const { from = [], owner: owners = [], dryRun = false, run: check, jobs = DEFAULT_JOBS, report } = flags;
  const repositories = [...named, ...[from].flat().flatMap(readList)];
  if (repositories.length + owners.length === 0) {
    throw usageError(from.length > 0 ? `${from} lists no repository.` : 'Name the repositories to roll out to.', {
      hint: 'Give their URLs after the config, in a file with --from, or with --owner github:acme or gitlab:group.',
    });
  }
  const writeReport = report === undefined ? undefined : await reportWriter(report);
  const options = {
    config,
    repositories,
    owners,
    sites,
    dryRun,
    check,
    jobs,
    limit: flags.limit,
    shard: parseShard(flags.shard),
    withDiffs: report !== undefined,
  };
  const result = await rollOut({ ...options, onResult: repositoryPrinter(output) }, reporter);
  if (gravestOf(result.repositories) === 'not-following' && !flags.shard)
    reporter.log('warn', `None of the repositories follows ${result.config}.`);
  printEnding(result, output);
  let exitCode = exitCodeOf(gravestOf(result.repositories));
  try {
    writeReport?.(result);
    if (report) output.say(`The report is in ${report}.`);
  } catch (error) {
    // What was pushed must still be told.
    output.explain(toSetupError(error));
    exitCode = 1;
  }
  output.json({ ok: exitCode === 0, ...result, warnings: reporter.warnings });
  return exitCode;
}
