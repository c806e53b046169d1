import { readFileSync } from 'node:fs';
import { usageError } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';
import type { LoadedTask } from '../config/model.js';
import type { Interview } from '../interview/interview.js';
import type { SecretReads } from '../secrets/reads.js';
import type { Reporter } from '../secrets/reporter.js';
import { DiskTree } from '../tree/disk-tree.js';
import {
  bytesOf,
  type FileItem,
  type Item,
  isOnDisk,
  parentOf,
  sameContent,
  type Tree,
  walkTree,
} from '../tree/item.js';
import { type Edit, type EditKind, Stage, type Staged } from '../tree/stage.js';
import type { Command } from './command.js';
import { HookWork } from './hook-work.js';
import type { Printing } from './printer.js';
import { resolveInProject } from './project-path.js';
import { TemplateStore } from './template-store.js';

/** Files that are staged, with the project's files as they were when those were made from them. */
export interface Staging {
  files: Map<string, Staged>;
  seen: Map<string, Item | undefined>;
}

/** How hooks reach the real project. A preview has none. */
export interface Effects {
  /** Writes what `take` gives now, instead of at the end. */
  write(take: () => Staging): Promise<void>;
  /** Set during `afterAll`, when a command runs at once, and sees what was staged before it. */
  run?(command: Command, take: () => Staging): Promise<void>;
}

export interface WorkspaceOptions {
  /** The project's real folder. */
  project: string;
  /** What staged reads fall through to. */
  tree: Tree;
  reporter: Reporter;
  effects?: Effects;
  templates?: TemplateStore;
  /** False under `--no-install`. */
  install?: boolean;
  /** In an update: the project's own files that the last run edited. */
  editedBefore?: Set<string>;
  /** For a repeatable task or a migration: where the project keeps the config's files instead. */
  moved?: Record<string, string>;
  /** A migration meets projects of every route, so a file that it would change may well be absent. */
  isMigration?: boolean;
  /** For a migration: the files that the config has made in the project. */
  madeBefore?: Set<string>;
}

/** What tasks work on: the staged files and the queued commands. */
export class Workspace {
  readonly project: string;
  readonly reporter: Reporter;
  readonly templates: TemplateStore;
  readonly secretReads: SecretReads;
  readonly hookWork = new HookWork();
  /** Those of `editedBefore` that could not be edited this time. */
  readonly skippedEdits = new Set<string>();
  /** The files that a migration would have edited, had they been there, each with its id. */
  readonly missed = new Map<string, string>();
  /** The names under which migrations have edited files that are in another place, each with that place. */
  readonly followed = new Map<string, string>();
  /** The folder that hooks are told of: the project, or a scratch folder in a preview. */
  target: string;
  stage: Stage;
  effects: Effects | undefined;
  commands: Command[] = [];
  /** The tasks that asked for the package install. */
  readonly installers = new Set<string>();
  readonly bareNames = new Set<string>();
  /** Paths that one task made and another replaced. */
  readonly overlaps: { path: string; tasks: [string, string] }[] = [];
  /** Values of the config's own files that a merge threw out, as they were of another kind than its data. */
  readonly displacements: { task: string; path: string; key: string }[] = [];
  /** The paths of `remove` actions as they were written, and whether each has matched anything. */
  readonly removals = new Map<string, boolean>();
  /** Where hooks work, from the project's root. `generator.destinationRoot` moves it. */
  workingFolder = '';
  /** The task whose turn it is. */
  current: LoadedTask | undefined;
  /** The `to` of the `write` or `copy` action being run, or the `path` of a `remove`, as its author wrote it. */
  writtenPath: string | undefined;
  /** The files that the action being run has made, if it has an `each`. */
  madeByRounds: Set<string> | undefined;
  /** Whether the action or hook being run has read a secret. */
  isTainted = (): boolean => false;
  /** Commands that old hooks started and left running. The run waits for them at its end. */
  readonly background: Promise<unknown>[] = [];
  /** Those of Yeoman's `end` event, each with the task that added it. */
  endListeners = (): { task: string | undefined; call(): unknown }[] => [];
  private seen: Staging['seen'] = new Map();
  private readonly pending: Promise<unknown>[] = [];
  private readonly readFromProject = new Set<string>();

  constructor(
    readonly interview: Interview,
    readonly options: WorkspaceOptions,
  ) {
    this.project = options.project;
    this.target = options.project;
    this.reporter = options.reporter;
    this.templates = options.templates ?? new TemplateStore();
    this.secretReads = interview.scope.secretReads;
    this.effects = options.effects;
    this.stage = new Stage(options.tree);
  }

  get printing(): Printing {
    return { answers: this.interview.scope.texts, warn: (message) => this.reporter.log('warn', message) };
  }

  get roots(): string[] {
    return [this.target, this.project];
  }

  /** Hands over what is staged, with each file that holds a secret marked so, and starts anew over the disk. */
  take(): Staging {
    const { stage, seen, reporter } = this;
    for (const staged of stage.files.values()) {
      staged.item &&= { ...staged.item };
      const { item } = staged;
      if (reporter.secrets.isEmpty) continue;
      const isMade = item?.kind === 'file' && !staged.secret && !isOnDisk(item.content);
      staged.secret ||= reporter.secrets.appearIn(
        isMade ? bytesOf(item, '') : item?.kind === 'link' ? item.target : '',
      );
    }
    this.stage = new Stage(new DiskTree(this.project, false));
    this.seen = new Map();
    return { files: stage.files, seen };
  }

  /** A word that stands in the task's own text cannot come from a secret. */
  harmlessOf(args: string[]): string[] | undefined {
    if (!this.isTainted()) return undefined;
    const { entry, actions } = this.current ?? {};
    const source = JSON.stringify(actions) + (entry ? readFileSync(entry, 'utf8') : '');
    return args.map((arg, index) => (index === 0 || source.includes(arg) ? arg : '…'));
  }

  async flush(): Promise<void> {
    // The hook that asks for it goes on to its next await first.
    await undefined;
    await this.hookWork.outside(() => this.effects?.write(() => this.take()));
  }

  /** Notes work that a hook began and may not await. */
  track(work: Promise<unknown>): void {
    work.catch(() => {});
    this.pending.push(work);
  }

  /** Waits for all such work, and fails if any did. */
  async settle(): Promise<void> {
    while (this.pending.length > 0) await this.pending.shift();
  }

  resolve(path: string, followLast = false): string {
    return resolveInProject(path, this.stage, this.roots, followLast);
  }

  /** For a new file, to which a link of the project's that leads out is something in its way, as any file is. */
  resolveNew(path: string, followLast = false): string {
    return resolveInProject(path, this.stage, this.roots, followLast, true);
  }

  /** The file at `path` as it will be, if there is one. */
  findFile(path: string): FileItem | undefined {
    const resolved = this.resolve(path, true);
    const item = this.stage.get(resolved);
    if (!this.stage.files.has(resolved)) this.seen.set(resolved, item);
    return item?.kind === 'file' ? item : undefined;
  }

  /** As `findFile`, for a resolved path at which there is no file. */
  noteAbsent(path: string): undefined {
    if (!this.stage.files.has(path)) this.seen.set(path, this.stage.get(path));
  }

  /** As `findFile`, for a hook that may write back what it makes of it. */
  readFile(path: string): FileItem | undefined {
    const resolved = this.resolve(path, true);
    const file = this.findFile(resolved);
    const staged = this.stage.files.get(resolved);
    if (file && staged?.basis !== 'own') this.readFromProject.add(resolved);
    if (staged?.secret) this.secretReads.note();
    // A later merge must not show in it.
    return file && { ...file };
  }

  /** Stages something new, in place of whatever is there. */
  create(
    task: LoadedTask,
    to: string,
    item: Item,
    {
      once,
      source = this.writtenPath,
      secret,
      secretName,
      template,
    }: Pick<Staged, 'template' | 'source' | 'once' | 'secret' | 'secretName'> = {},
  ): void {
    const path = this.resolveNew(to, item.kind === 'folder');
    const previous = this.stage.files.get(path);
    if (item.kind === 'folder' && (path === '' || previous?.item?.kind === 'folder')) return;
    this.checkRoom(path, item);
    if (previous?.item?.kind === 'file' && previous.basis === 'own' && previous.task !== task.key) {
      this.overlaps.push({ path, tasks: [previous.task, task.key] });
    }
    if (this.madeByRounds?.has(path) && !sameContent(previous?.item, item))
      this.reporter.log(
        'warn',
        `Task "${task.key}": several items of "each" make ${path}, so only the last is kept. Put {{ item }} into its path.`,
      );
    this.madeByRounds?.add(path);
    const basis = this.readFromProject.has(path) ? 'rewrite' : 'own';
    const edits: Edit[] = basis === 'own' ? [] : [{ task: task.key, op: 'code' }];
    this.stage.put(path, {
      item,
      task: task.key,
      basis,
      edits,
      source,
      template,
      once: once || task.repeatable,
      secret:
        secret ?? (this.isTainted() && !(item.kind === 'file' && isOnDisk(item.content)) && item.kind !== 'folder'),
      secretName: secretName ?? this.isTainted(),
    });
  }

  /** Stages a deliberate change to what is at the resolved `path`. */
  edit(task: LoadedTask, path: string, item: Item, edit: EditKind): void {
    const previous = this.stage.files.get(path);
    if (!this.stage.get(path) || this.stage.get(path)?.kind === 'link') {
      this.create(task, path, item);
      return;
    }
    this.checkRoom(path, item);
    const staged: Staged = previous?.item ? previous : { item, task: task.key, basis: 'edit', edits: [] };
    staged.edits.push({ ...edit, task: task.key });
    this.stage.put(path, {
      ...staged,
      item,
      secret: staged.secret || (edit.op !== 'chmod' && this.isTainted()),
    });
  }

  /** Removes the resolved `path` and all below it. */
  remove(task: LoadedTask, path: string): void {
    if (path === '') throw usageError('The project itself cannot be removed or moved.');
    for (const each of [path, ...walkTree(this.stage, path)].reverse()) {
      if (each === RECORD_FILE) continue;
      this.stage.put(each, {
        item: undefined,
        task: task.key,
        basis: 'own',
        edits: [{ task: task.key, op: 'remove' }],
      });
    }
  }

  /** Moves the resolved `from`. The project's own file stays its own. */
  move(task: LoadedTask, from: string, to: string): void {
    const destination = this.resolve(to);
    if (destination === from) return;
    if (from === '' || destination.startsWith(`${from}/`)) throw usageError(`"${from}" cannot be moved into itself.`);
    const leaves = [from, ...walkTree(this.stage, from)].filter((path) => this.stage.list(path).length === 0);
    const moving = leaves.map((path): [string, Staged] => {
      const item = this.stage.get(path);
      const fromProject: Staged = {
        item,
        task: task.key,
        basis: 'edit',
        edits: [{ task: task.key, op: 'move' }],
        movedFrom: path,
      };
      const staged = this.stage.files.get(path);
      return [path, staged?.basis === 'edit' ? { movedFrom: path, ...staged } : (staged ?? fromProject)];
    });
    this.remove(task, from);
    for (const [path, staged] of moving) {
      const landing = this.resolve(destination + path.slice(from.length));
      this.checkRoom(landing, staged.item as Item);
      this.stage.put(landing, staged);
    }
  }

  private checkRoom(path: string, item: Item): void {
    if (path === RECORD_FILE) throw usageError(`${RECORD_FILE} is the record, so a task cannot write it.`);
    const { stage } = this;
    if (item.kind !== 'folder' && (path === '' || stage.holdsFiles(path))) {
      throw usageError(`"${path || '.'}" is a folder, so no file can be written there.`);
    }
    for (let parent = parentOf(path); parent !== '' && !stage.holdsFiles(parent); parent = parentOf(parent)) {
      if (stage.files.get(parent)?.item?.kind === 'file')
        throw usageError(`"${path}" cannot be written, as "${parent}" is a file.`);
    }
    // Refuses a link of the config's own that leads out.
    if (item.kind === 'file' && stage.files.get(path)?.item?.kind === 'link') this.resolve(path, true);
  }
}
