import { closeSync, lstatSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { isFile, pathInside, realPath, toPosix, walk } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { checkTextSize, MAX_TEXT_BYTES } from '../base/limits.js';
import { encodeText, readText, type TextFormat } from '../base/text.js';
import { executablesAround, type IsExecutable } from '../source/executables.js';
import { type FileItem, type Item, itemOnDisk, lazyFile, type OnDisk, parentOf } from '../tree/item.js';
import { Printer, type Printing } from './printer.js';
import { compileTemplate, type EjsOptions, keepStrayClosings, type Render, tagsOf } from './render.js';

export interface Rendering {
  /** The config's folder: includes stay inside it, and messages name files from there. */
  dir: string;
  /** The path being written, which decides the escaping. */
  to: string;
  delimiters: EjsOptions;
  printing?: Printing;
}

interface Template extends TextFormat {
  render: Render;
  hasTags: boolean;
  /** All that it includes goes straight into its output. */
  onlyPrintsIncludes: boolean;
}

const MAX_INCLUDE_DEPTH = 32;
const PRINTED_INCLUDE = /%- *include\((?:[^()]|\([^()]*\))*\);? *[-_]?%/g;

/** Reads and renders a config's templates. */
export class TemplateStore {
  /** The files that templates have included. */
  readonly included = new Set<string>();
  private readonly listings = new Map<string, [string, Item][]>();
  private readonly executables = new Map<string, IsExecutable>();
  private readonly templates = new Map<string, Template | undefined>();

  readonly rendersLater: boolean;
  private readonly keepsAll: boolean;
  /** For the file that is being rendered. Compiled templates serve many. */
  private printer = new Printer('');
  private readonly print = (value: unknown): string => this.printer.print(value);

  /**
   * `many plans` keeps what it compiled, which costs memory and needs a config that does not change meanwhile.
   * `few files` renders each file only when its content is asked for.
   */
  constructor(use?: 'many plans' | 'few files') {
    this.keepsAll = use === 'many plans';
    this.rendersLater = use === 'few files';
  }

  /** The files, links and empty folders below `folder`. */
  list(folder: string, dir: string): [string, Item][] {
    let listing = this.listings.get(folder);
    if (!listing) {
      const found = walk(folder, (name, path) => name === '.git' || (path === 'node_modules' && folder === dir));
      const parents = new Set(found.map(([path]) => parentOf(path)));
      listing = found
        .filter(([path]) => !parents.has(path))
        .map(([path]) => {
          const absolute = `${folder}/${path}`;
          return [path, this.itemAt(absolute, lstatSync(absolute), dir)];
        });
      if (this.keepsAll) this.listings.set(folder, listing);
    }
    return listing;
  }

  /** A file of the config in `dir`, with the execute bit that git has for it. */
  itemAt(path: string, stats: Stats, dir: string): Item {
    const item = itemOnDisk(path, stats);
    if (!this.executables.has(dir)) this.executables.set(dir, executablesAround(dir));
    if (item.kind === 'file') item.executable = this.executables.get(dir)?.(path) ?? item.executable;
    return item;
  }

  /** A binary file, or one without tags, comes back as it is. */
  render(file: FileItem, data: object, rendering: Rendering): FileItem {
    if (!this.rendersLater) return this.renderNow(file, data, rendering);
    return lazyFile(file, () => this.renderNow(file, data, rendering).content);
  }

  private renderNow(file: FileItem, data: object, rendering: Rendering): FileItem {
    const { path, size } = file.content as OnDisk;
    const template = this.load(path, size, rendering, this.keepsAll);
    if (!template?.hasTags) return file;
    const [outer, printer] = [this.printer, new Printer(rendering.to, rendering.printing)];
    this.printer = printer;
    try {
      const text = printer.finish(this.run(template, path, data, rendering, 0));
      return { ...file, content: encodeText(text, template, rendering.to) };
    } finally {
      this.printer = outer;
    }
  }

  /** Throws when the file does not compile. */
  check(file: FileItem, rendering: Rendering): void {
    const { path, size } = file.content as OnDisk;
    this.load(path, size, rendering, false);
  }

  private run(template: Template, path: string, data: object, rendering: Rendering, depth: number): string {
    const { printer } = this;
    const include = (name: string, extra?: object): string => {
      if (depth >= MAX_INCLUDE_DEPTH) throw usageError(`"${name}" includes itself without end.`);
      const found = findInclude(name, path, rendering.dir);
      this.included.add(found);
      const included = this.load(found, statSync(found).size, rendering, true);
      if (!included) throw usageError(`"${name}" is not text, so it cannot be included.`);
      const { marks } = printer;
      printer.marks &&= template.onlyPrintsIncludes;
      try {
        return this.run(included, found, Object.assign(Object.create(data), extra), rendering, depth + 1);
      } finally {
        printer.marks = marks;
      }
    };
    // An answer or helper of the same name wins.
    const added: PropertyDescriptorMap = {};
    if (!('include' in data)) added.include = { value: include };
    if (!('quote' in data)) added.quote = { value: printer.quote };
    return template.render(Object.create(data, added));
  }

  private load(path: string, size: number, { dir, delimiters }: Rendering, keep: boolean): Template | undefined {
    const key = keep ? [path, ...tagsOf(delimiters)].join('\0') : '';
    if (keep && this.templates.has(key)) return this.templates.get(key);
    if (size > MAX_TEXT_BYTES && startsAsBinary(path)) return undefined;
    const name = toPosix(path.startsWith(dir) ? path.slice(dir.length + 1) : relative(dir, path));
    checkTextSize(size, name, 'Leave it out of "render", so that it is only copied.');
    const decoded = readText(path, size);
    let template: Template | undefined;
    if (decoded) {
      const { text, encoding, bom } = decoded;
      const hasTags = text.includes(tagsOf(delimiters)[0]);
      const options = { escape: this.print, ...delimiters };
      const compiled = hasTags ? compileTemplate(text, name, options, keepStrayClosings) : () => text;
      const render = text.includes('locals') ? (data: object) => compiled(asLocals(data)) : compiled;
      const onlyPrintsIncludes = !text.includes('include(') || !text.replace(PRINTED_INCLUDE, '').includes('include(');
      template = { encoding, bom, hasTags, render, onlyPrintsIncludes };
    }
    if (keep) this.templates.set(key, template);
    return template;
  }
}

/** Data comes in layers, with the helpers lowest. As `locals`, the values above those are its own, so that it can be spread. */
function asLocals(data: object): object {
  const locals = Object.create(data, {
    hasOwnProperty: { value: Object.prototype.hasOwnProperty, configurable: true },
  });
  for (
    let layer = data;
    layer === data || Object.getPrototypeOf(layer);
    layer = Object.getPrototypeOf(layer) ?? Object.prototype
  ) {
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(layer)))
      if (descriptor.enumerable && !Object.hasOwn(locals, name)) Object.defineProperty(locals, name, descriptor);
  }
  return locals;
}

/** The file that `include(name)` means in the template at `from`. */
export function includedFile(name: string, from: string, dir: string): string | undefined {
  const path = name.startsWith('/') ? join(dir, name) : resolve(dirname(from), name);
  return [path, `${path}.ejs`].find(isFile);
}

function findInclude(name: string, from: string, dir: string): string {
  const found = includedFile(name, from, dir);
  if (found === undefined) throw usageError(`There is no file "${name}" to include.`);
  if (pathInside(dir, realPath(found)) === undefined) throw usageError(`"${name}" lies outside the config.`);
  return found;
}

function startsAsBinary(path: string): boolean {
  const head = Buffer.alloc(8192);
  const descriptor = openSync(path, 'r');
  try {
    return head.subarray(0, readSync(descriptor, head)).includes(0);
  } finally {
    closeSync(descriptor);
  }
}
