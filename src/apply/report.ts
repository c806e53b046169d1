import { SetupError } from '../base/errors.js';
import { unlessEmpty } from '../base/objects.js';
import type { FileOutcome, Outcome } from '../base/outcome.js';
import { pinOf } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import { type Change, changesDisk } from '../tree/changes.js';
import { parentOf } from '../tree/item.js';
import type { Result } from './commit.js';
import { describeConflict } from './conflicts.js';
import { END_EVENT, OUTRO, type Step } from './due.js';
import type { Proposal } from './transaction.js';

/** One line per path. Of two changes to it, the first says how the project differs from before the run. */
async function fileOutcomes(changes: Change[], withDiffs: boolean): Promise<FileOutcome[]> {
  const diffOf = withDiffs ? (await import('../tree/diff.js')).diffOf : undefined;
  const outcomes = new Map<string, FileOutcome>();
  const parents = new Set(changes.map(({ path }) => parentOf(path)));
  for (const change of changes) {
    const { path, status, reason, from, before, after, conflict } = change;
    if (change.unlisted || (after?.kind === 'folder' && status === 'created' && parents.has(path))) continue;
    const isFolder = (after ?? before)?.kind === 'folder';
    const earlier = outcomes.get(path);
    if (earlier?.status === 'removed' && status === 'created' && !isFolder) {
      Object.assign(earlier, { status: 'overwritten', diff: diffOf?.(change) });
      continue;
    }
    if (
      (isFolder && status !== 'created' && status !== 'conflict') ||
      (earlier && changesDisk(earlier) && status !== 'removed')
    )
      continue;
    if (earlier?.status === 'created' && status === 'removed') {
      outcomes.delete(path);
      continue;
    }
    outcomes.set(path, {
      path: isFolder ? `${path}/` : path,
      status: conflict ? 'conflict' : status,
      reason: conflict ? `exists, and ${describeConflict(change)}` : reason,
      from,
      hunks: change.hunks,
      decisions: change.decisions,
      diff: !['identical', 'kept', 'ignored'].includes(status) && !isFolder ? diffOf?.(change) : undefined,
    });
  }
  return [...outcomes.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Gathers what the transactions of one run came to. It is named after the first. */
export class Report {
  outcome: Outcome | undefined;
  private readonly due = new Map<string, Step>();
  /** By their place in the record. */
  private readonly configs = new Map<number, Pick<Outcome, 'source' | 'pinned'>>();

  constructor(
    private readonly target: string,
    private readonly options: { dryRun?: boolean; diff?: boolean },
    private readonly reporter: Reporter,
  ) {}

  async add({ about, transaction }: Proposal, { changes, commands, left, answers }: Result): Promise<void> {
    const { target, reporter, outcome: earlier } = this;
    const { dryRun = false, diff = false } = this.options;
    const { record, due, otherDue = [] } = transaction;
    const steps = due?.steps ?? [];
    for (const step of steps) this.due.delete(`${record?.index} ${step.id}`);
    for (const step of [...left, ...otherDue.flatMap((each) => each.steps)])
      this.due.set(`${record?.index} ${step.id}`, step);
    // The ending goes without saying, unless nothing else is left.
    const all = [...this.due.values()];
    const telling = all.filter(({ label }) => label !== OUTRO && label !== END_EVENT);
    const named = telling.length > 0 ? telling : all.slice(0, 1);

    const files = await fileOutcomes(
      changes.filter(({ status }) => about.action !== 'update' || due?.repeat || status !== 'identical'),
      diff,
    );
    const redact = <Listed extends { status: string }>(each: Listed): Listed => ({
      ...reporter.secrets.redactAll(each),
      status: each.status,
    });
    const both = <Each>(a: Each[] | undefined, b: Each[] | undefined): Each[] | undefined =>
      (a || b) && [...(a ?? []), ...(b ?? [])];
    const outro = steps.find(
      (step) => step.outro !== undefined && !step.skipped && (dryRun || !left.includes(step)),
    )?.outro;
    if (record && transaction.setup && !this.configs.has(record.index))
      this.configs.set(record.index, { source: about.source, pinned: pinOf(transaction.setup) });
    const {
      action,
      source,
      select,
      answers: shownAnswers,
    } = earlier ?? { ...about, answers: due?.repeat ? about.answers : (answers ?? about.answers) };
    this.outcome = {
      ...{
        action,
        target,
        dryRun,
        source,
        pinned: earlier ? earlier.pinned : transaction.setup && pinOf(transaction.setup),
        otherConfigs: unlessEmpty([...this.configs.values()].slice(1)),
        select,
        answers: shownAnswers,
      },
      files: [...(earlier?.files ?? []), ...files.map(redact)],
      commands: [...(earlier?.commands ?? []), ...commands.map(redact)],
      warnings: reporter.warnings,
      outro: reporter.secrets.redactAll(outro) ?? earlier?.outro,
      commits: both(earlier?.commits, reporter.secrets.redactAll(about.commits)),
      migrations: both(earlier?.migrations, about.migrations),
      offered: both(earlier?.offered, about.offered),
      ignored: both(earlier?.ignored, about.ignored)?.filter((glob, index, all) => all.lastIndexOf(glob) === index),
      unanswered: both(earlier?.unanswered, about.unanswered),
      due: named.length > 0 ? named.map(({ id, label, heldBy }) => ({ id, label, reason: heldBy })) : undefined,
    };
  }

  /** Conflicts need a person whatever else has failed, so they decide the exit code. */
  attachTo(error: SetupError): SetupError {
    const { outcome } = this;
    const hasConflicts = error.kind !== 'cancelled' && outcome?.files.some(({ status }) => status === 'conflict');
    return Object.assign(
      hasConflicts ? new SetupError('conflict', error.message, error) : error,
      outcome && { outcome },
    );
  }
}
