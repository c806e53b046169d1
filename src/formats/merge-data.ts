import { SetupError } from '../base/errors.js';
import { asText } from '../base/escaping.js';
import { isPlainObject } from '../base/objects.js';
import { copyFor, dataKey, holds, inheritedAt, kindOf } from './data.js';
import { nameOf, type TreeEditor } from './editor.js';
import { withValue } from './graft.js';
import type { Collection, Member } from './syntax.js';

/** Merges plain data into a syntax tree: objects deeply and lists as a union, while anything else is replaced. */
export class DataMerge {
  /** The keys whose value was replaced by one of another shape, such as a list by a map. */
  readonly reshaped: string[] = [];

  constructor(
    private readonly editor: TreeEditor,
    private readonly holdsOnlyText: boolean,
  ) {}

  mergeInto(member: Member, data: unknown, path: string[], holder?: Collection): void {
    const { value } = member;
    const kind = kindOf(data);
    if (value.kind === 'scalar' && value.target) {
      // What an alias stands for is changed in a copy, and only if it has to change.
      if (!holds(value.target, data))
        this.mergeInto(Object.assign(member, withValue(member, copyFor(value.target, member))), data, path, holder);
    } else if (value.kind === 'scalar' || value.kind !== kind) {
      if (holds(value, this.holdsOnlyText && kind === 'scalar' ? asText(data) : data)) return;
      const isEmpty = value.kind === 'scalar' ? value.data === null : value.members.length === 0;
      const isCall = value.kind === 'scalar' && value.data === undefined;
      if (!isEmpty && (value.kind !== kind || isCall)) this.reshaped.push(path.join('.'));
      this.editor.replace(member, data, holder);
    } else if (
      value.isFlow &&
      value.members.length === 0 &&
      value.open.length + value.close.length === 2 &&
      !this.editor.syntax.spellKeys &&
      member.head !== '---'
    ) {
      if (Object.keys(data as object).length > 0) this.editor.replace(member, data, holder);
    } else if (Array.isArray(data)) for (const item of data) this.mergeItem(member, item, path);
    else for (const [key, inner] of Object.entries(data as object)) this.mergeKey(member, key, inner, [...path, key]);
  }

  private mergeKey(holder: Member, key: string, data: unknown, path: string[]): void {
    const collection = holder.value as Collection;
    const member = this.editor.lookupOf(collection).get(key);
    const inheritance = this.editor.lookupOf(collection).get('<<');
    const inherited = !member && inheritance && inheritedAt(collection, key, inheritance);
    if (member) this.mergeInto(member, data, path, collection);
    else if (!inherited) this.editor.add(holder, key, data, path);
    else if (!holds(inherited.value, data)) {
      const added = this.editor.add(holder, key, null, path);
      this.mergeInto(Object.assign(added, withValue(added, copyFor(inherited.value, added))), data, path, collection);
    }
  }

  /** An item that has the name of one in the list is merged into that. */
  private mergeItem(holder: Member, data: unknown, path: string[]): void {
    const collection = holder.value as Collection;
    const lookup = this.editor.lookupOf(collection);
    if (lookup.has(dataKey(data))) return;
    const name = isPlainObject(data) ? nameOf(this.editor.fresh(undefined, data, collection)[0].value) : undefined;
    const named = name === undefined ? undefined : lookup.get(name);
    if (named) this.mergeInto(named, data, path, collection);
    lookup.set(dataKey(data), named ?? this.editor.add(holder, undefined, data, path));
  }

  /** A table may be a section, or be spread over dotted keys and further sections. */
  mergeSections(root: Collection, data: object, path: string[]): void {
    for (const [key, inner] of Object.entries(data)) {
      const here = [...path, key];
      const { section, rest } = this.sectionAround(root, here);
      const table = section.value as Collection;
      const member =
        rest.length === 0
          ? table.kind === 'list'
            ? section
            : undefined
          : this.editor.lookupOf(table).get(rest.join('\0'));
      const isDotted = (keys: string[]): boolean =>
        table.members.some((each) => each.keys.length > keys.length && startsWith(each.keys, keys));
      const isTable = (): boolean =>
        rest.length === 0 || isDotted(rest) || root.members.some((each) => startsWith(each.keys, here));
      // A dependency's options stay on its line.
      const staysInline = rest.length === 1 && /dependencies$/.test(section.keys.at(-1) ?? '');
      if (member) this.mergeInto(member, inner, here, table);
      else if (isPlainObject(inner) && (isTable() || !staysInline)) {
        if (Object.keys(inner).length === 0 && !isTable()) this.editor.addSection(root, here);
        this.mergeSections(root, inner, here);
      } else if (isTable())
        throw new SetupError(
          'conflict',
          `"${here.join('.')}" is a table in ${this.editor.path}, and the config gives another kind of value.`,
        );
      else if (rest.length === 1 || isDotted(rest.slice(0, 1))) this.editor.add(section, key, inner, here, rest);
      else this.editor.add(this.editor.addSection(root, path), key, inner, here);
    }
  }

  private sectionAround(root: Collection, path: string[]): { section: Member; rest: string[] } {
    for (let length = path.length; ; length--) {
      const section = length === 0 ? root.members[0] : this.editor.lookupOf(root).get(path.slice(0, length).join('\0'));
      if (section) return { section, rest: path.slice(length) };
    }
  }
}

function startsWith(keys: string[], start: string[]): boolean {
  return start.every((key, index) => keys[index] === key);
}
