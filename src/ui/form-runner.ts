import { type ConflictSolver, refuseConflicts } from '../apply/conflicts.js';
import { type Preview, type PreviewOptions, previewSetup } from '../apply/preview.js';
import { Project } from '../apply/project.js';
import { describeError, redacted, toSetupError } from '../base/errors.js';
import { quoteCommand } from '../base/escaping.js';
import type { ProgressEvent } from '../base/events.js';
import { own } from '../base/objects.js';
import type { Outcome } from '../base/outcome.js';
import { Facts } from '../interview/facts.js';
import type { Given } from '../interview/given.js';
import { findFollowed, setUpOrUpdate } from '../operations/set-up-or-update.js';
import { asFirstFound } from '../operations/update/replan.js';
import { Reporter } from '../secrets/reporter.js';
import { MASK } from '../secrets/secrets.js';
import { storedAnswers } from '../source/history.js';
import { sourceArguments } from '../source/source.js';
import { type Change, compare } from '../tree/changes.js';
import { DiskTree, EMPTY_TREE } from '../tree/disk-tree.js';
import { hashOfItem, modeOf, type Tree } from '../tree/item.js';
import { FormAsker } from './form-asker.js';
import type { LiveConfig } from './live-config.js';
import type { CreateRequest, FormState, PreviewReply } from './protocol.js';

const KEPT_PREVIEWS = 6;

/** The page's way into the pipeline: the form's state in, a plan or a project out. */
export class FormRunner {
  private readonly facts: Facts;
  private readonly hiddenAnswers = new Map<string, unknown>();
  private readonly previews = new Map<number, Map<string, Change>>();
  private lastId = 0;

  constructor(
    readonly live: LiveConfig,
    readonly target: string,
    private readonly options: { install?: boolean; record?: boolean; offline?: boolean },
    private readonly signal: AbortSignal | undefined,
  ) {
    this.facts = new Facts(target);
  }

  /** A file of an earlier preview, with secrets masked. */
  shownFile(id: number, path: string): Change | undefined {
    return this.previews.get(id)?.get(path);
  }

  async preview(state: FormState): Promise<Omit<PreviewReply, 'filesUrl'>> {
    const reporter = new Reporter({ signal: this.live.outdated.signal });
    const reply: Omit<PreviewReply, 'filesUrl'> = {
      id: ++this.lastId,
      files: [],
      commands: [],
      warnings: reporter.warnings,
      commandLine: '',
      isUpdate: false,
    };
    try {
      const config = await this.live.get();
      const followed =
        this.options.record === false ? undefined : findFollowed(new Project(this.target), config.folder.source);
      const asker = new FormAsker(config, state, followed?.setup.secrets);
      reply.fields = asker.fields;
      const disk = new DiskTree(this.target, true);
      const tree = followed ? asFirstFound(disk, followed.setup) : disk;
      const real = await previewSetup(
        config,
        this.target,
        this.previewOptions({ lenient: true }, tree, asker),
        reporter,
      );
      const { secretNames } = real.interview.questioner;
      const shown = secretNames.length > 0 ? await this.masked(real, tree, reporter) : real;
      const changes = followed ? compare(shown.files, disk, () => true) : shown.changes;

      this.previews.set(reply.id, new Map(changes.map((change) => [change.path, change])));
      this.previews.delete(reply.id - KEPT_PREVIEWS);
      const realChanges = new Map((followed ? changes : real.changes).map((change) => [change.path, change]));
      reply.files = changes.map(({ path, after, secret }) => {
        const { status = 'created', conflict } = realChanges.get(path) ?? {};
        // An update works around a secret, so what the plan holds in its place is no change.
        const shownStatus = conflict ? 'conflict' : followed && secret && status === 'overwritten' ? 'kept' : status;
        return { path, status: shownStatus, version: after ? `${hashOfItem(after)}${modeOf(after)}` : '' };
      });
      const flags = asker.flags.filter(({ name }) => !secretNames.includes(name ?? '')).flatMap(({ args }) => args);
      reply.commandLine = quoteCommand([
        'projectsetup',
        ...sourceArguments(config.folder.source),
        this.target,
        ...flags,
      ]);
      reply.commands = shown.commands;
      reply.isUpdate = followed !== undefined;
      reply.intro = config.intro && shown.interview.scope.text(config.intro, config.origin);
    } catch (error) {
      reply.error = describeError(toSetupError(error), reporter.secrets);
    }
    // A default may hold a secret.
    for (const field of reply.fields ?? [])
      Object.assign(field, reporter.secrets.redactAll({ value: field.value, label: field.label, error: field.error }));
    return reply;
  }

  /** The plan for an empty folder, with the real secrets. An answer that is refused is an error here. */
  async planAlone(state: FormState, reporter: Reporter): Promise<Preview> {
    const config = await this.live.get();
    return previewSetup(
      config,
      this.target,
      this.previewOptions({}, EMPTY_TREE, new FormAsker(config, state)),
      reporter,
    ).catch((error) => {
      throw redacted(error, reporter.secrets);
    });
  }

  async create({ state, overwrite }: CreateRequest, onProgress: (event: ProgressEvent) => void): Promise<Outcome> {
    const reporter = new Reporter({ onProgress, signal: this.signal });
    const solveConflicts: ConflictSolver = async (conflicts) => {
      const unseen = conflicts.filter(({ path }) => own(overwrite, path) === undefined);
      if (unseen.length > 0) await refuseConflicts(unseen);
      return new Set(conflicts.filter(({ path }) => !overwrite[path]).map(({ path }) => path));
    };
    try {
      const config = await this.live.get();
      // An update does not ask for secrets, so those that were typed are handed over.
      const secrets = findFollowed(new Project(this.target), config.folder.source)?.setup.secrets ?? [];
      const typed = secrets.map((name) => [name, own(state.answers, name)]).filter(([, value]) => value);
      const given = { hiddenAnswers: this.hiddenAnswers, set: Object.fromEntries(typed) };
      const options = {
        ...this.options,
        given,
        asker: new FormAsker(config, state),
        solveConflicts,
        config,
        facts: this.facts,
      };
      return await setUpOrUpdate(config.folder.source, this.target, options, reporter);
    } catch (error) {
      throw redacted(error, reporter.secrets);
    }
  }

  private previewOptions(given: Given, tree: Tree, asker?: FormAsker): PreviewOptions {
    const { facts, hiddenAnswers, live } = this;
    return {
      given: { stored: storedAnswers(live.folder.source), hiddenAnswers, ...given },
      asker,
      tree,
      facts,
      templates: live.templates,
      install: this.options.install,
    };
  }

  /** Planned again with a mask for each secret, so that no form of one can show. */
  private async masked(real: Preview, tree: Tree, reporter: Reporter): Promise<Preview> {
    const { answerSet, questioner } = real.interview;
    const standIns = Object.fromEntries(questioner.secretNames.map((name) => [name, MASK]));
    const options = this.previewOptions({ file: answerSet, standIns, yes: true, lenient: true }, tree);
    try {
      return await previewSetup(await this.live.get(), this.target, options, reporter.silenced());
    } catch {
      // The config cannot work with a mask, so files that hold a secret show nothing else.
      const item = { kind: 'file' as const, content: Buffer.from(MASK) };
      const files = new Map(
        [...real.files].map(([path, staged]) => [path, staged.secret ? { ...staged, item } : staged]),
      );
      return {
        ...real,
        files,
        changes: compare(files, tree, () => false),
        commands: reporter.secrets.redactAll(real.commands),
      };
    }
  }
}
