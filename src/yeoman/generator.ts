import { EventEmitter } from 'node:events';
import { mkdirSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { messageOf } from '../base/errors.js';
import { getDotted, type PlainObject } from '../base/objects.js';
import type { LoadedTask } from '../config/model.js';
import type { Question } from '../config/types.js';
import type { EjsOptions } from '../plan/render.js';
import type { Workspace } from '../plan/workspace.js';
import { textOf } from '../tree/item.js';
import { GeneratorFs } from './generator-fs.js';
import { createLog } from './log.js';
import { legacyQuestion } from './old-config.js';
import { Spawning } from './spawning.js';
import { Storage } from './storage.js';
import { addUnsupported, unsupported } from './unsupported.js';

/** The key that Yeoman kept this generator's values under. */
const NAME = 'generator-projectsetup';

type After<Method extends keyof GeneratorFs, Count extends 1 | 2> =
  Parameters<GeneratorFs[Method]> extends [unknown, ...infer Rest]
    ? Count extends 1
      ? Rest
      : Rest extends [unknown, ...infer Later]
        ? Later
        : never
    : never;

interface TemplateJob {
  source?: string | string[];
  destination?: string | string[];
  when?(data: object, generator: Generator): unknown;
  templateOptions?: EjsOptions;
  copyOptions?: object;
}

/** What hooks written for Yeoman 4 get as `generator`. */
export class Generator extends EventEmitter {
  readonly fs: GeneratorFs;
  readonly log: unknown;
  readonly options: PlainObject;
  readonly args: string[] = [];
  readonly user: object;
  readonly env: object;
  /** Hooks set `force` on it. Only the user's flags settle conflicts here. */
  readonly conflicter = {};
  readonly #workspace: Workspace;
  readonly #spawning: Spawning;
  #appname: string | undefined;
  #sourceRoot: string | undefined;
  #ownConfig: Storage | undefined;
  /** From the project's root, as that is a scratch folder in a preview. */
  #destination = '';

  constructor(workspace: Workspace) {
    super();
    this.#workspace = workspace;
    this.#spawning = new Spawning(workspace);
    this.fs = new GeneratorFs(workspace);
    this.log = createLog(workspace.reporter);
    const { config, scope } = workspace.interview;
    const { source } = config.folder;
    const skipInstall = workspace.options.install === false;
    const { dir, file, modules } = this.#task.origin;
    this.options = { dir, branch: 'ref' in source ? source.ref : undefined, skipInstall, 'skip-install': skipInstall };
    this.options.config = modules.exportsOf(join(dir, file));
    const git = { name: () => scope.facts.user('name'), email: () => scope.facts.user('email') };
    this.user = { git, github: { username: unsupported('user.github.username', 'Ask for the name in a question.') } };
    const error = (problem: unknown): never => {
      throw problem instanceof Error ? problem : new Error(messageOf(problem));
    };
    this.env = Object.defineProperty({ error, adapter: { log: this.log } }, 'cwd', {
      get: () => this.destinationRoot(),
    });
    const owners = new Map<unknown, string>();
    this.on('newListener', (_, listener) => owners.set(listener, this.#task.key));
    workspace.endListeners = () =>
      this.listeners('end').map((listener) => ({ task: owners.get(listener), call: listener.bind(this) }));
    addUnsupported(this);
  }

  get #task(): LoadedTask {
    return this.#workspace.current as LoadedTask;
  }

  get contextRoot(): string {
    return this.#workspace.target;
  }

  /** From the project as it was before the run. */
  get appname(): string {
    this.#appname ??= this.#nameFrom((file) => textOf(this.#workspace.options.tree.get(file))?.text, '');
    return this.#appname;
  }

  set appname(name: string) {
    this.#appname = name;
  }

  determineAppname(): string {
    return this.#nameFrom(
      (file) => this.fs.read(this.destinationPath(file), { defaults: undefined }) as string,
      this.#destination,
    );
  }

  #nameFrom(read: (file: string) => string | undefined, folder: string): string {
    const declared = ['bower.json', 'package.json'].map((file) => JSON.parse(read(file) || '{}').name).find(Boolean);
    const name: string = declared ?? (folder.split('/').at(-1) || this.#workspace.interview.scope.facts.folder);
    return name.replace(/[^\w\s]/g, ' ');
  }

  rootGeneratorName(): string {
    return NAME;
  }

  sourceRoot(path?: string): string {
    if (typeof path === 'string') this.#sourceRoot = resolve(path);
    return this.#sourceRoot ?? join(this.#task.origin.dir, 'templates');
  }

  destinationRoot(path?: string): string {
    const workspace = this.#workspace;
    if (typeof path === 'string') {
      this.#destination = workspace.resolve(resolve(path), true);
      workspace.workingFolder = this.#destination;
      mkdirSync(join(workspace.target, this.#destination), { recursive: true });
      process.chdir(join(workspace.target, this.#destination));
    }
    return join(workspace.target, this.#destination);
  }

  templatePath(...parts: string[]): string {
    return under(this.sourceRoot(), parts);
  }

  destinationPath(...parts: string[]): string {
    return under(this.destinationRoot(), parts);
  }

  get config(): Storage {
    return this.#ownConfig ?? this.createStorage('.yo-rc.json', NAME);
  }

  /** Hooks keep all sorts of things on the generator, under this name too. */
  set config(replacement: Storage) {
    this.#ownConfig = replacement;
  }

  createStorage(file: string, key?: string, isPath = false): Storage {
    const path = this.destinationPath(file);
    const read = (): PlainObject => JSON.parse(textOf(this.#workspace.findFile(path))?.text || '{}');
    const write = (data: PlainObject): void => {
      const content = Buffer.from(`${JSON.stringify(data, null, 2)}\n`);
      this.#workspace.edit(this.#task, this.#workspace.resolve(path, true), { kind: 'file', content }, { op: 'code' });
    };
    return new Storage({ read, write }, key === undefined ? [] : isPath ? key.split('.') : [key]);
  }

  async prompt(questions: Question | Question[], storage?: Storage): Promise<PlainObject> {
    const list = [questions].flat().map(legacyQuestion) as Question[];
    const storageOf = (question: Question): Storage | undefined => {
      const named = question.storage ?? storage;
      return named === 'config' ? this.config : (named as Storage | undefined);
    };
    const withStored = (question: Question): Question => {
      const stored = storageOf(question)?.getPath(question.name);
      return stored === undefined
        ? question
        : { ...question, default: stored as string, hidden: !question.askAnswered };
    };
    const answers = await this.#workspace.interview.prompt(list.map(withStored), this.#task, true);
    for (const question of list) storageOf(question)?.setPath(question.name, getDotted(answers, question.name) ?? null);
    return answers;
  }

  readTemplate(path: string, ...rest: After<'read', 1>): unknown {
    return this.fs.read(this.templatePath(path), ...rest);
  }

  copyTemplate(from: string, to: string, ...rest: After<'copy', 2>): void {
    this.fs.copy(this.templatePath(from), this.destinationPath(to), ...rest);
  }

  readDestination(path: string, ...rest: After<'read', 1>): unknown {
    return this.fs.read(this.destinationPath(path), ...rest);
  }

  readDestinationJSON(path: string, defaults?: unknown): unknown {
    return this.fs.readJSON(this.destinationPath(path), defaults);
  }

  writeDestination(path: string, ...rest: After<'write', 1>): string {
    return this.fs.write(this.destinationPath(path), ...rest);
  }

  writeDestinationJSON(path: string, ...rest: After<'writeJSON', 1>): string {
    return this.fs.writeJSON(this.destinationPath(path), ...rest);
  }

  deleteDestination(path: string, ...rest: After<'delete', 1>): void {
    this.fs.delete(this.destinationPath(path), ...rest);
  }

  copyDestination(from: string, to: string, ...rest: After<'copy', 2>): void {
    this.fs.copy(this.destinationPath(from), this.destinationPath(to), ...rest);
  }

  moveDestination(from: string, to: string, ...rest: After<'move', 2>): void {
    this.fs.move(this.destinationPath(from), this.destinationPath(to), ...rest);
  }

  existsDestination(path: string): boolean {
    return this.fs.exists(this.destinationPath(path));
  }

  renderTemplate(
    source: string | string[] = '',
    destination = source,
    data?: object | string,
    settings?: EjsOptions,
    options?: object,
  ): void {
    const [from, to] = [this.templatePath(...[source].flat()), this.destinationPath(...[destination].flat())];
    this.fs.copyTpl(from, to, this.#templateData(data), { context: this, ...settings }, options);
  }

  renderTemplates(jobs: TemplateJob[], written?: object | string): void {
    const data = this.#templateData(written);
    for (const { when, source, destination, templateOptions, copyOptions } of jobs) {
      if (!when || when(data, this)) this.renderTemplate(source, destination, data, templateOptions, copyOptions);
    }
  }

  #templateData(data: object | string | undefined): object {
    return typeof data === 'string' ? (this.config.getPath(data) as object) : (data ?? this.config.getAll());
  }

  spawnCommand(...args: Parameters<Spawning['spawnCommand']>): unknown {
    return this.#spawning.spawnCommand(...args);
  }

  spawnCommandSync(...args: Parameters<Spawning['spawnCommandSync']>): unknown {
    return this.#spawning.spawnCommandSync(...args);
  }

  scheduleInstallTask(...args: Parameters<Spawning['install']>): void {
    this.#spawning.install(...args);
  }

  npmInstall(packages?: string | string[], flags?: PlainObject, options?: object): void {
    this.#spawning.install('npm', packages, flags, options);
  }

  yarnInstall(packages?: string | string[], flags?: PlainObject, options?: object): void {
    this.#spawning.install('yarn', packages, flags, options);
  }

  bowerInstall(packages?: string | string[], flags?: PlainObject, options?: object): void {
    this.#spawning.install('bower', packages, flags, options);
  }

  installDependencies(options?: PlainObject | null): void {
    const { npm = true, yarn = false, bower = this.existsDestination('bower.json') } = options ?? {};
    for (const [tool, wanted] of Object.entries({ npm, yarn, bower })) {
      if (wanted) this.#spawning.install(tool, null, typeof wanted === 'object' ? (wanted as PlainObject) : null);
    }
  }

  debug(...parts: unknown[]): void {
    this.#workspace.reporter.log('debug', parts.join(' '));
  }

  /** Yeoman 4 kept this as a no-op outside its own queue. */
  async(): () => void {
    return () => {};
  }
}

function under(root: string, parts: string[]): string {
  const path = join(...parts);
  return isAbsolute(path) ? path : join(root, path);
}
