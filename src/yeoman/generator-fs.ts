import { EOL } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { failure, messageOf, usageError } from '../base/errors.js';
import { isPlainObject, own, type PlainObject } from '../base/objects.js';
import { decodeText, encodeText } from '../base/text.js';
import type { LoadedTask } from '../config/model.js';
import type { EjsOptions } from '../plan/render.js';
import type { Workspace } from '../plan/workspace.js';
import { bytesOf, type FileItem, textOf } from '../tree/item.js';
import { FileFinder, type GlobOptions } from './file-finder.js';
import { renderOldTemplate } from './old-templates.js';

interface CopyOptions {
  globOptions?: GlobOptions;
  ignoreNoMatch?: boolean;
  process?(contents: Buffer, path: string): Buffer | string;
  processDestinationPath?(path: string): string;
}

type Replacer = (key: string, value: unknown) => unknown;
type Transform = (file: FileItem, path: string) => FileItem;

/** `generator.fs`: the methods of mem-fs-editor 7, over our staged files. It reads anywhere, and writes in the project. */
export class GeneratorFs {
  private readonly finder: FileFinder;

  constructor(private readonly workspace: Workspace) {
    this.finder = new FileFinder(workspace);
  }

  exists(path: string): boolean {
    return this.finder.find(path) !== undefined;
  }

  read(path: string, given?: { raw?: boolean; defaults?: unknown } | null): unknown {
    const options = given ?? {};
    const file =
      this.finder.inProject(path) === undefined ? this.finder.find(path) : this.workspace.readFile(resolve(path));
    if (!file && 'defaults' in options) return options.defaults;
    if (!file) throw failure(`${path} doesn't exist`);
    const bytes = bytesOf(file, path);
    return options.raw ? Buffer.from(bytes) : (decodeText(bytes)?.text ?? bytes.toString());
  }

  readJSON(path: string, defaults?: unknown): unknown {
    return this.exists(path) ? parseJson(this.read(path) as string, path) : defaults;
  }

  write(path: string, contents: string | Buffer, stat?: { mode?: number }): string {
    if (typeof contents !== 'string' && !Buffer.isBuffer(contents)) {
      throw usageError(`The contents of ${path} must be a string or a Buffer.`);
    }
    const executable = stat?.mode === undefined ? this.staged(path)?.executable : (stat.mode & 0o100) !== 0;
    this.workspace.create(this.task, resolve(path), { kind: 'file', content: Buffer.from(contents), executable });
    return contents.toString();
  }

  writeJSON(path: string, contents: unknown, replacer?: Replacer, space?: number | string): string {
    return this.write(path, formatJson(contents, replacer, space));
  }

  extendJSON(path: string, contents: unknown, replacer?: Replacer, space?: number | string): void {
    this.editText(path, (text) =>
      formatJson(extendDeeply(text === undefined ? {} : parseJson(text, path), contents), replacer, space),
    );
  }

  append(path: string, contents: string, options?: { trimEnd?: boolean; separator?: string } | null): void {
    const { trimEnd = true, separator = EOL } = options ?? {};
    if (!this.exists(path)) throw failure(`${path} doesn't exist`);
    this.editText(path, (text = '') => (trimEnd ? text.trimEnd() : text) + separator + contents);
  }

  copy(from: string | string[], to: string, options?: CopyOptions, data?: object, settings?: EjsOptions): void {
    const { process: change } = options ?? {};
    const transform: Transform = (file, path) =>
      change ? { ...file, content: Buffer.from(change(Buffer.from(bytesOf(file, path)), path)) } : file;
    this.copyWith(transform, from, to, options ?? {}, data, settings);
  }

  copyTpl(from: string | string[], to: string, data?: object, settings?: EjsOptions, options?: CopyOptions): void {
    const { dir } = this.task.origin;
    const transform: Transform = (file, path) => {
      const decoded = textOf(file);
      if (!decoded) return file;
      const text = renderOldTemplate(decoded.text, data ?? {}, { filename: path, ...settings }, dir);
      return text === decoded.text ? file : { ...file, content: encodeText(text, decoded, path) };
    };
    const processDestinationPath = (path: string): string => path.replace(/\.ejs$/, '');
    this.copyWith(transform, from, to, { processDestinationPath, ...options }, data ?? {}, settings);
  }

  move(from: string | string[], to: string, given?: CopyOptions | null): void {
    const options = given ?? {};
    const pairs = this.pairUp(from, to, options);
    if (options.process) this.copy(from, to, options);
    for (const [source, destination] of pairs) {
      const path = this.workspace.resolve(source);
      if (options.process) this.workspace.remove(this.task, path);
      else this.workspace.move(this.task, path, destination);
    }
  }

  delete(paths: string | string[], options?: CopyOptions | null): void {
    for (const path of this.finder.expand(paths, options?.globOptions).files)
      this.workspace.remove(this.task, this.workspace.resolve(path));
  }

  /** Writes now, so that a command can see the files. A later failure still rolls them back. */
  commit(...args: unknown[]): void {
    const callback = args.findLast((arg) => typeof arg === 'function');
    const done = Promise.resolve(this.workspace.flush()).then(() => callback?.());
    this.workspace.track(done);
  }

  private get task(): LoadedTask {
    return this.workspace.current as LoadedTask;
  }

  private staged(path: string): FileItem | undefined {
    const item = this.workspace.stage.files.get(this.workspace.resolve(resolve(path)))?.item;
    return item?.kind === 'file' ? item : undefined;
  }

  private pairUp(from: string | string[], to: string, options: CopyOptions): [source: string, destination: string][] {
    if (typeof from === 'string' && this.exists(from)) {
      const destination = this.finder.isFolder(resolve(to)) ? join(to, basename(from)) : to;
      return [[resolve(from), resolve(destination)]];
    }
    const { files, root } = this.finder.expand(from, options.globOptions);
    if (files.length === 0 && !options.ignoreNoMatch)
      throw failure(`Trying to copy from a source that does not exist: ${from}`);
    if (this.exists(to)) throw failure('When copying multiple files, provide a directory as destination');
    const rename = options.processDestinationPath ?? ((path: string) => path);
    return files.map((file) => [resolve(file), rename(resolve(to, `.${file.slice(root.length)}`))]);
  }

  private copyWith(
    transform: Transform,
    from: string | string[],
    to: string,
    options: CopyOptions,
    data?: object,
    settings?: EjsOptions,
  ): void {
    for (const [source, destination] of this.pairUp(from, to, options)) {
      const file = (
        this.finder.inProject(source) === undefined
          ? this.finder.find(source)
          : (this.workspace.readFile(source) ?? this.finder.find(source))
      ) as FileItem;
      const path = data ? renderOldTemplate(destination, data, { ...settings }, this.task.origin.dir) : destination;
      const [made, readsSecret] = this.workspace.secretReads.apart(() => transform(file, source));
      this.workspace.create(this.task, path, made, { secret: readsSecret || undefined });
    }
  }

  private editText(path: string, change: (text: string | undefined) => string): void {
    const file = this.finder.find(path);
    const decoded =
      file &&
      (decodeText(bytesOf(file, path)) ?? {
        text: bytesOf(file, path).toString('latin1'),
        encoding: 'latin1' as const,
        bom: false,
      });
    const content = decoded ? encodeText(change(decoded.text), decoded, path) : Buffer.from(change(undefined));
    this.workspace.edit(
      this.task,
      this.workspace.resolve(resolve(path), true),
      { ...file, kind: 'file', content },
      { op: 'code' },
    );
  }
}

function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw failure(`Could not parse JSON in file: ${path}. Detail: ${messageOf(error)}`);
  }
}

function formatJson(contents: unknown, replacer?: Replacer, space?: number | string): string {
  return `${JSON.stringify(contents, replacer ?? undefined, space || 2)}\n`;
}

/** Unlike `merge`, this replaces arrays. */
function extendDeeply(existing: unknown, addition: unknown): unknown {
  if (!isPlainObject(addition)) return addition;
  const current: PlainObject = isPlainObject(existing) ? existing : {};
  const added = Object.entries(addition).map(([key, value]) => [key, extendDeeply(own(current, key), value)]);
  return { ...current, ...Object.fromEntries(added) };
}
