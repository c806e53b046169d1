import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { filesUsedBy } from '../../authoring/config-files.js';
import { type JUnitCase, toJUnit } from '../../authoring/junit.js';
import { lintCommitted } from '../../authoring/lint-committed.js';
import { lintConfig } from '../../authoring/lint-config.js';
import { testConfig } from '../../authoring/test-config.js';
import { describeError, failure, usageError } from '../../base/errors.js';
import { quoteCommand } from '../../base/escaping.js';
import { getDotted } from '../../base/objects.js';
import { count } from '../../base/wording.js';
import { allQuestionsOf, type LoadedConfig } from '../../config/model.js';
import { sourceArguments } from '../../source/source.js';
import { loadAuthorsConfig } from '../authors-config.js';
import type { Flags } from '../flags.js';
import { givenFromFlags } from '../given-from-flags.js';
import type { Output } from '../output.js';
import type { Session } from '../session.js';
import { parseShard } from '../shard.js';

const DEFAULT_MAX = 256;

/** The part of a reproducing command that all cases share. */
function commonArguments({ folder: { source } }: LoadedConfig, flags: Flags): string[] {
  const repeated = (flag: string, values: (string | undefined)[] = []): string[] =>
    values.flatMap((value) => (value === undefined ? [] : [flag, value]));
  return [
    ...[
      'projectsetup',
      'test',
      ...sourceArguments('dir' in source ? { dir: relative('.', source.dir) || '.' } : source),
    ],
    ...[repeated('--select', flags.select), repeated('--skip', flags.skip), repeated('--set', flags.set)].flat(),
    ...[
      repeated('--answers', [flags.answers]),
      repeated('--run', [flags.run]),
      repeated('--since', [flags.since]),
      flags.install === false ? ['--no-install'] : [],
    ].flat(),
  ];
}

/** One mistake fails many cases alike, so each is explained once. */
function printFailures(failed: JUnitCase[], output: Output): void {
  const byMessage = new Map<string, JUnitCase[]>();
  for (const each of failed)
    byMessage.set(each.error?.message ?? '', [...(byMessage.get(each.error?.message ?? '') ?? []), each]);
  for (const [message, cases] of byMessage) {
    const { details = [], hint } = cases[0]?.error ?? {};
    const shortestFirst = cases.toSorted((a, b) => a.command.length - b.command.length);
    const shown = output.mode.verbose ? shortestFirst : shortestFirst.slice(0, 10);
    output.show(['red', `\nFailed in ${count(cases.length, 'case')}: `], message);
    for (const line of [...details, ...(hint ? [hint] : [])]) output.show(`  ${line}`);
    for (const { command } of shown) output.show(['dim', '  $ '], command);
    if (shown.length < cases.length)
      output.show(['dim', `  … and ${cases.length - shown.length} more (--verbose lists all)`]);
  }
}

export async function run([source]: string[], flags: Flags, session: Session): Promise<number> {
  const { reporter, output } = session;
  const shard = parseShard(flags.shard);
  const config = await loadAuthorsConfig(source, flags, session);
  const given = await givenFromFlags(flags, config.folder.source);
  for (const { name, type } of allQuestionsOf(config)) {
    if (type === 'password') reporter.secrets.add(getDotted(given.set ?? {}, name));
  }
  if (flags.since !== undefined && flags.run !== undefined)
    throw usageError('--since writes nothing, so it does not go with --run.');
  for (const warning of await lintConfig(config)) reporter.log('warn', warning);
  const { max = DEFAULT_MAX, jobs, install, offline, since } = flags;
  const report = await testConfig(
    config,
    { given, run: flags.run, install, max, jobs, shard, offline, since },
    reporter,
  );

  const common = commonArguments(config, flags);
  const cases = report.cases.map(({ flags: own, error, warnings, milliseconds }) => ({
    name: quoteCommand(own) || 'the only case',
    command: reporter.secrets.redact(quoteCommand([...common, ...own])),
    error,
    warnings,
    milliseconds: Math.round(milliseconds),
  }));
  // An answer may well be unused on some routes. On all of them, it is a mistake.
  const isNews = (warning: string): boolean =>
    !warning.startsWith('Nothing on this route') || cases.every(({ warnings }) => warnings.includes(warning));
  for (const warning of new Set(cases.flatMap(({ warnings }) => warnings)))
    if (isNews(warning)) reporter.log('warn', warning);
  for (const warning of [
    ...report.warnings,
    ...(await lintCommitted(config, [...filesUsedBy(config), ...report.files])),
  ])
    reporter.log('warn', warning);
  const failed = cases.filter(({ error }) => error);
  printFailures(failed, output);
  const { warnings } = reporter;
  const refusal =
    flags.strict && warnings.length > 0
      ? failure(`--strict: ${count(warnings.length, 'warning')}.`, { details: warnings })
      : undefined;
  if (flags.junit !== undefined) {
    mkdirSync(dirname(flags.junit), { recursive: true });
    const strict = refusal
      ? [
          {
            name: '--strict',
            command: reporter.secrets.redact(quoteCommand([...common, '--strict'])),
            error: describeError(refusal),
            warnings: [],
            milliseconds: 0,
          },
        ]
      : [];
    writeFileSync(flags.junit, toJUnit([...cases, ...strict]));
  }
  const [passed, ok] = [cases.length - failed.length, failed.length === 0 && !refusal];
  output.say(
    ok ? '' : '\n',
    [ok ? 'green' : 'red', `${passed} passed, ${failed.length} failed`],
    warnings.length > 0
      ? `, ${count(warnings.length, 'warning')}${refusal ? ', which --strict does not allow' : ''}`
      : '',
  );
  output.json({ ok, coverage: report.coverage, passed, failed: failed.length, warnings: reporter.warnings, cases });
  return ok ? 0 : 1;
}
