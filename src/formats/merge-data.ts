import { SetupError } from '../base/errors.js';
import { asText } from '../base/escaping.js';
import { isPlainObject, sameData } from '../base/objects.js';
import { copyFor, dataKey, dataOf, holds, inheritedAt, kindOf } from './data.js';
import { nameOf, type TreeEditor } from './editor.js';
import { withValue } from './graft.js';
import { textAt } from './identity.js';
import { type Collection, keyOf, liesBelow, type Member, startsWithKeys } from './syntax.js';
import type { Format } from './table.js';

/** Merges plain data into a syntax tree: objects deeply and lists as a union, while anything else is replaced. */
export class DataMerge {
  /** The keys whose value was replaced by one of another shape, such as a list by a map. */
  readonly reshaped: string[] = [];
  /** Those of them at which a list or a map was to be added, and the old value went instead. */
  readonly displaced: string[] = [];

  constructor(
    private readonly editor: TreeEditor,
    private readonly format: Format['name'],
  ) {}

  mergeInto(member: Member, data: unknown, path: string[], holder?: Collection): void {
    const { value } = member;
    const kind = kindOf(data);
    if (value.kind === 'scalar' && value.target) {
      // What an alias stands for is changed in a copy, and only if it has to change.
      const target = this.editor.nowAt(value.target);
      if (!holds(target, data))
        this.mergeInto(Object.assign(member, withValue(member, copyFor(target, member))), data, path, holder);
    } else if (value.kind === 'scalar' || value.kind !== kind) {
      const holdsOnlyText = this.format === 'INI' || this.format === '.env';
      if (holds(value, holdsOnlyText && kind === 'scalar' ? asText(data) : data)) return;
      const isEmpty = value.kind === 'scalar' ? value.data === null : value.members.length === 0;
      const isCall = value.kind === 'scalar' && value.data === undefined;
      const linesOf = (text: unknown): string[] =>
        String(text)
          .trim()
          .split(/\s*\n\s*/);
      const old = this.format === 'INI' && value.kind === 'scalar' && value.endsLine ? linesOf(value.data) : [];
      // In an INI file, a value of several lines is a list.
      const losesItems = old.some((line) => !linesOf(data).includes(line));
      if (!isEmpty && (value.kind !== kind || isCall || losesItems)) this.reshaped.push(path.join('.'));
      const isLost = (): boolean =>
        value.kind !== 'scalar' || !JSON.stringify(data).includes(JSON.stringify(value.data));
      const isSwitch = value.kind === 'scalar' && (typeof value.data !== 'string' || path.at(-2) === 'rules');
      if (!isEmpty && !isSwitch && kind !== 'scalar' && isLost()) this.displaced.push(path.join('.'));
      this.editor.replace(member, data, holder);
    } else if (
      value.isFlow &&
      value.members.length === 0 &&
      value.open.length + value.close.length === 2 &&
      !this.editor.syntax.spellKeys &&
      member.head !== '---'
    ) {
      if (Object.keys(data as object).length > 0) this.editor.replace(member, data, holder);
    } else if (Array.isArray(data) && isOneSetting(dataOf(value) as unknown[], data, path)) {
      if (sameData(dataOf(value), data)) return;
      this.reshaped.push(path.join('.'));
      this.editor.replace(member, data, holder);
    } else if (Array.isArray(data) && data.some(isFlag) && data.every((word) => kindOf(word) === 'scalar'))
      this.mergeWords(member, data, path);
    else if (Array.isArray(data)) for (const item of data) this.mergeItem(member, item, path);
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

  /** A flag comes with its values, also where the list has one of those for another flag. */
  private mergeWords(holder: Member, words: unknown[], path: string[]): void {
    const starts = words.flatMap((word, index) => (index === 0 || isFlag(word) ? index : []));
    for (const group of starts.map((start, index) => words.slice(start, starts[index + 1]))) {
      const present = dataOf(holder.value) as unknown[];
      if (!isFlag(group[0])) for (const word of group) this.mergeItem(holder, word, path);
      else if (!present.some((_, at) => sameData(present.slice(at, at + group.length), group)))
        for (const word of group) this.editor.add(holder, undefined, word, path);
    }
  }

  /** An item that has the name of one in the list is merged into that. */
  private mergeItem(holder: Member, data: unknown, path: string[]): void {
    const collection = holder.value as Collection;
    const lookup = this.editor.lookupOf(collection);
    if (lookup.has(dataKey(data))) return;
    const name = isPlainObject(data) ? nameOf(this.editor.fresh(undefined, data, collection)[0].value) : undefined;
    const named = name === undefined ? this.unnamedLike(collection, data, path) : lookup.get(name);
    if (named) this.mergeInto(named, data, path, collection);
    lookup.set(dataKey(data), named ?? this.editor.add(holder, undefined, data, path));
  }

  /** The requirement or variable of that name, or the step that `data` says nothing new of but its version. */
  private unnamedLike({ members }: Collection, data: unknown, path: string[]): Member | undefined {
    const place = path.join('.');
    const pattern =
      /dependenc|requires$/.test(place) && this.format === 'TOML'
        ? /^[\w.-]+(?=[^;]*$)/
        : /env(ironment)?$/.test(place) && /^\w+=/;
    const nameIn = (text: unknown): string | undefined => {
      const name = (pattern && typeof text === 'string' && pattern.exec(text)?.[0]) || undefined;
      // Python's spelling of a package's name does not matter.
      return name?.endsWith('=') ? name : name?.toLowerCase().replace(/[-_.]+/g, '-');
    };
    if (nameIn(data)) return members.find(({ value }) => nameIn(dataOf(value)) === nameIn(data));
    if (!isPlainObject(data) || path.at(-1) !== 'steps' || Object.keys(data).length !== 1) return undefined;
    const action = (uses: unknown): string => String(uses).replace(/@.*/, '');
    return members.find(
      ({ value }) => holds(value, data) || (data.uses && action(textAt(value, 'uses')) === action(data.uses)),
    );
  }

  /** A table may be a section, or be spread over dotted keys and further sections. */
  mergeSections(root: Collection, data: object, path: string[]): void {
    for (const [key, inner] of Object.entries(data)) {
      const here = [...path, key];
      const { section, rest } = this.sectionAround(root, here);
      const table = section.value as Collection;
      const member =
        rest.length === 0 ? (table.kind === 'list' ? section : undefined) : this.settingOf(table, rest, inner);
      const isDotted = (keys: string[]): boolean => table.members.some((each) => liesBelow(each.keys, keys));
      const isTable = (): boolean =>
        rest.length === 0 || isDotted(rest) || root.members.some((each) => startsWithKeys(each.keys, here));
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

  private settingOf(table: Collection, keys: string[], data: unknown): Member | undefined {
    if (this.format !== 'INI') return this.editor.lookupOf(table).get(keys.join('\0'));
    const key = keys.join('\0').toLowerCase();
    // npm writes a list as one such key for each item.
    return key.endsWith('[]')
      ? table.members.find((each) => keyOf(each) === key && holds(each.value, asText(data)))
      : this.editor.lookupOf(table).get(key);
  }

  private sectionAround(root: Collection, path: string[]): { section: Member; rest: string[] } {
    for (let length = path.length; ; length--) {
      const section = length === 0 ? root.members[0] : this.editor.lookupOf(root).get(path.slice(0, length).join('\0'));
      if (section) return { section, rest: path.slice(length) };
    }
  }
}

function isFlag(word: unknown): boolean {
  return typeof word === 'string' && /^--?[a-z]/i.test(word);
}

/** A lint rule with its options, or a command with its arguments: a union of two means neither. */
function isOneSetting(present: unknown[], given: unknown[], path: string[]): boolean {
  const isRule = ([first]: unknown[]): boolean => /^(error|warn|off|[012])$/.test(String(first));
  if (path.at(-2) === 'rules' && isRule(present) && isRule(given)) return true;
  return (
    /^(command|cmd|entrypoint|test)$/.test(path.at(-1) ?? '') &&
    given.length > 1 &&
    (present[0] === given[0] ||
      (present.length > 1 && [present[0], given[0]].every((word) => /^\w[\w./-]*$/.test(String(word))))) &&
    (path.at(-1) !== 'test' || /^CMD/.test(String(given[0])))
  );
}
