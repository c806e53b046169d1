import { carryOut } from '../apply/carry-out.js';
import { type OnConflict, refuseConflicts } from '../apply/conflicts.js';
import type { Proposal } from '../apply/transaction.js';
import { describeError, redacted, SetupError, toSetupError } from '../base/errors.js';
import { quoteCommand } from '../base/escaping.js';
import type { ProgressEvent } from '../base/events.js';
import { own } from '../base/objects.js';
import type { Outcome } from '../base/outcome.js';
import type { Prompt } from '../interview/asker.js';
import { Facts } from '../interview/facts.js';
import type { AnswerSet, Given } from '../interview/given.js';
import type { Interview } from '../interview/interview.js';
import type { RunOptions } from '../operations/options.js';
import { type Preview, preview } from '../operations/preview.js';
import { interviewFor, setUpOrUpdate } from '../operations/set-up.js';
import { makePlan, type Plan } from '../plan/make-plan.js';
import { Reporter } from '../secrets/reporter.js';
import { MASK } from '../secrets/secrets.js';
import { sourceArguments } from '../source/source.js';
import { type Change, changesDisk } from '../tree/changes.js';
import { EMPTY_TREE } from '../tree/disk-tree.js';
import { hashOfItem, modeOf } from '../tree/item.js';
import { FormAsker } from './form-asker.js';
import { FormSides } from './form-sides.js';
import type { LiveConfig } from './live-config.js';
import type { CreateRequest, Field, FormState, PreviewReply } from './protocol.js';

const KEPT_PREVIEWS = 6;

/** The page's way into the pipeline: the form's state in, a preview or a project out. */
export class FormRunner {
  private readonly facts: Facts;
  private readonly hiddenAnswers = new Map<string, unknown>();
  private readonly previews = new Map<number, { files: Map<string, Change>; fields: Field[] }>();
  /** Questions that only came up in a real run, such as an `afterAll`'s. */
  private lateQuestions: Prompt[] = [];
  private lastId = 0;

  constructor(
    readonly live: LiveConfig,
    readonly target: string,
    readonly options: Pick<RunOptions, 'install' | 'record' | 'offline' | 'pool'>,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.facts = new Facts(target);
  }

  /** A file of an earlier preview, with secrets masked. */
  shownFile(id: number, path: string): Change | undefined {
    return this.previews.get(id)?.files.get(path);
  }

  async preview(state: FormState): Promise<Omit<PreviewReply, 'filesUrl'>> {
    const reporter = new Reporter({ signal: this.live.outdated.signal });
    const id = ++this.lastId;
    const reply: Omit<PreviewReply, 'filesUrl'> = {
      id,
      files: [],
      commands: [],
      warnings: reporter.warnings,
      commandLine: '',
      isUpdate: false,
    };
    const files = new Map<string, Change>();
    try {
      const config = await this.live.get();
      const { source } = config.folder;
      const asker = new FormAsker(config, state);
      reply.fields = asker.fields;
      const { sidesOf, conflicts } = new FormSides(state);
      let conducted: Interview | undefined;
      const onInterview = (each: Interview): void => {
        conducted = each;
      };
      const real = await preview(
        source,
        this.target,
        { ...this.runOptions({ lenient: true }), config, asker, onInterview, sidesOf },
        reporter,
      );
      const interview = conducted as Interview;
      for (const question of this.lateQuestions) await asker.ask(question);
      const { secretNames } = interview.questioner;
      reply.isUpdate = real.outcome.action === 'update';
      const masked = secretNames.length > 0 && !reply.isUpdate ? await this.masked(interview, reporter) : undefined;
      const maskedFiles = new Map(masked?.files.map(({ path, after }) => [path, after]));
      for (const change of real.files) {
        const path = reporter.secrets.redact(change.path);
        const hidden =
          change.secret &&
          change.after &&
          (maskedFiles.get(path) ?? { kind: 'file' as const, content: Buffer.from(MASK) });
        files.set(path, { ...change, path, after: hidden || change.after });
      }
      reply.files = [...files.values()].map(({ path, after, status, reason, conflict, secret }) => ({
        path,
        status: conflict ? 'conflict' : reply.isUpdate && secret && status === 'identical' ? 'kept' : status,
        ...{ reason, needsChoice: conflict, version: after ? `${hashOfItem(after)}${modeOf(after)}` : '' },
      }));
      const flags = asker.flags.filter(({ name }) => !secretNames.includes(name ?? '')).flatMap(({ args }) => args);
      reply.commandLine = quoteCommand(['projectsetup', ...sourceArguments(source), this.target, ...flags]);
      reply.commands = (masked ?? real).outcome.commands;
      reply.due = real.outcome.due;
      reply.commits = real.outcome.commits;
      reply.conflicts = reporter.secrets.redactAll([...conflicts.values()]);
      reply.intro = reporter.secrets.redactAll(interview.announcement('intro'));
    } catch (error) {
      reply.error = describeError(toSetupError(error), reporter.secrets);
    }
    this.previews.set(id, { files, fields: reply.fields ?? [] });
    this.previews.delete(id - KEPT_PREVIEWS);
    // A default may hold a secret.
    for (const field of reply.fields ?? [])
      Object.assign(field, reporter.secrets.redactAll({ value: field.value, label: field.label, error: field.error }));
    return reply;
  }

  /** The plan for an empty folder, with the real secrets. An answer that is refused is an error here. */
  async planAlone(state: FormState, reporter: Reporter): Promise<{ plan: Plan; answerSet: AnswerSet }> {
    const [config, { templates }] = [await this.live.get(), this.live];
    try {
      const interview = await interviewFor(
        config,
        this.target,
        { ...this.runOptions({}), asker: new FormAsker(config, state) },
        reporter,
      );
      const { plan } = await makePlan(interview, { project: this.target, tree: EMPTY_TREE, reporter, templates });
      return { plan, answerSet: interview.answerSet };
    } catch (error) {
      throw redacted(error, reporter.secrets);
    }
  }

  async create({ state, id, overwrite }: CreateRequest, onProgress: (event: ProgressEvent) => void): Promise<Outcome> {
    const reporter = new Reporter({ onProgress, signal: this.signal });
    const shown = this.previews.get(id ?? 0) ?? this.previews.get((await this.preview(state)).id);
    const onConflict: OnConflict = async (conflicts) => {
      refuseConflicts(conflicts.filter(({ path }) => own(overwrite, path) === undefined));
      return new Set(conflicts.filter(({ path }) => !overwrite[path]).map(({ path }) => path));
    };
    const review = ({ transaction, about }: Proposal): void => {
      const isUnseen = ({ path, status }: Change): boolean => {
        const seen = shown?.files.get(reporter.secrets.redact(path));
        return about.action === 'update' && seen?.status !== status && !seen?.conflict;
      };
      const details = transaction.changes
        .filter(changesDisk)
        .filter(isUnseen)
        .map(({ path }) => path);
      const hint = 'Close this to see the new preview.';
      if (details.length > 0)
        throw new SetupError('conflict', 'These files have changed since the preview, so none was written:', {
          details,
          hint,
        });
    };
    const config = await this.live.get();
    const asker = new FormAsker(config, state, new Set(shown?.fields.map(({ name }) => name)));
    const options = {
      ...this.runOptions({}),
      config,
      asker,
      onConflict,
      review,
      sidesOf: new FormSides(state).sidesOf,
    };
    try {
      const outcome = await carryOut(
        (project) => setUpOrUpdate(config.folder.source, project, options, reporter),
        this.target,
        options,
        reporter,
      );
      this.lateQuestions = [];
      return outcome;
    } catch (error) {
      this.lateQuestions.push(...asker.unseen);
      throw redacted(error, reporter.secrets);
    }
  }

  private runOptions(given: Given): RunOptions {
    const { facts, hiddenAnswers, live } = this;
    return { ...this.options, given: { hiddenAnswers, ...given }, facts, templates: live.templates };
  }

  /** Planned again with a mask for each secret, so that no form of one can show. Not every config can work with that. */
  private async masked({ answerSet, questioner }: Interview, reporter: Reporter): Promise<Preview | undefined> {
    const standIns = Object.fromEntries(questioner.secretNames.map((name) => [name, MASK]));
    const config = await this.live.get();
    const options = { ...this.runOptions({ file: answerSet, standIns, yes: true, lenient: true }), config };
    return preview(config.folder.source, this.target, options, reporter.silenced()).catch(() => undefined);
  }
}
