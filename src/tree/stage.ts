import { checkFileCount } from '../base/limits.js';
import { FOLDER, fileNameOf, type Item, joinPath, parentOf, type Tree } from './item.js';

/** One deliberate change to a file. */
export type Edit = EditKind & { task: string };

export type EditKind =
  | { op: 'inject'; text: string; place: InjectPlace; inserted: boolean }
  // `reshaped` are the keys whose list, map or value it replaced by another shape.
  | { op: 'merge' | 'install'; data: object; reshaped: string[] }
  | { op: 'chmod'; mode: string }
  // There is no telling what `code` would do to another text.
  | { op: 'move' | 'remove' | 'code' };

export interface InjectPlace {
  before?: string | RegExp;
  after?: string | RegExp;
  at?: 'start' | 'end';
  again?: boolean;
}

export interface Staged {
  /** Undefined removes what is there. */
  item: Item | undefined;
  task: string;
  /**
   * `own`: the config made all of it. `edit`: a deliberate change to a file of the project.
   * `rewrite`: a hook read the project's file, then replaced it.
   */
  basis: 'own' | 'edit' | 'rewrite';
  edits: Edit[];
  /** Where the config makes it, such as its template's name, which stays when an answer changes its path. */
  source?: string;
  /** The config's file that it was copied or rendered from. */
  template?: { path: string; isRendered: boolean; delimiters?: [string, string] };
  once?: boolean;
  secret?: boolean;
  /** Its name was made from a secret. */
  secretName?: boolean;
  /** A hook wrote it by itself, in a preview. */
  direct?: boolean;
  /** Where the project's file was before it was moved here. */
  movedFrom?: string;
}

/** Changes that are not written yet, laid over the project. */
export class Stage implements Tree {
  readonly files = new Map<string, Staged>();
  /** The names staged in each folder, which also tells the folders that they imply. */
  private readonly children = new Map<string, Set<string>>();

  constructor(readonly under: Tree) {}

  get(path: string): Item | undefined {
    const staged = this.files.get(path);
    if (staged?.item) return staged.item;
    if (this.children.has(path)) return FOLDER;
    return staged ? undefined : this.under.get(path);
  }

  list(folder: string): string[] {
    const names = new Set([...this.under.list(folder), ...(this.children.get(folder) ?? [])]);
    return [...names].filter((name) => this.get(joinPath(folder, name))).sort();
  }

  /** Whether `path` is known to be a folder without a look at the disk. */
  holdsFiles(path: string): boolean {
    return this.children.has(path);
  }

  put(path: string, staged: Staged): void {
    if (staged.item === undefined && !this.under.get(path)) this.files.delete(path);
    else this.files.set(path, staged);
    checkFileCount(this.files.size);
    if (staged.item) this.link(path);
    else this.unlink(path);
  }

  /** For a view of the project, in which no task made anything. */
  set(path: string, item: Item | undefined): void {
    this.put(path, { item, task: '', basis: 'own', edits: [] });
  }

  private link(path: string): void {
    if (path === '') return;
    const parent = parentOf(path);
    if (!this.children.has(parent)) {
      this.children.set(parent, new Set());
      this.link(parent);
    }
    this.children.get(parent)?.add(fileNameOf(path));
  }

  private unlink(path: string): void {
    const parent = parentOf(path);
    const siblings = this.children.get(parent);
    siblings?.delete(fileNameOf(path));
    if (path === '' || siblings?.size !== 0) return;
    this.children.delete(parent);
    if (!this.files.get(parent)?.item) this.unlink(parent);
  }
}

export function reshapedBy(staged: Staged | null | undefined): string[] {
  return staged?.edits.flatMap((edit) => ('reshaped' in edit ? edit.reshaped : [])) ?? [];
}
