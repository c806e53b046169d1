import { SetupError, usageError } from '../base/errors.js';
import { asText } from '../base/escaping.js';
import { groupBy, isPlainObject, own, type PlainObject, sameData } from '../base/objects.js';
import { copyFor, dataKey, dataOf, holds, inheritedAt, isSorted, kindOf, readsBack, withAnchor } from './data.js';
import {
  graft,
  isOneLine,
  movedValue,
  onOneLine,
  reindent,
  withClosingComments,
  withComments,
  withMembers,
  withValue,
} from './graft.js';
import { NAMES } from './identity.js';
import {
  type Collection,
  commentsOf,
  keyOf,
  type Member,
  printFile,
  printMember,
  printValue,
  type Value,
} from './syntax.js';
import { formatOf, type Style, type Syntax } from './table.js';

/** The `merge` action may read more, as it parses one version and not three. */
const LARGER = 4;
const SAMPLE_LENGTH = 20_000;

/** A data file that is changed in place. Each change costs its own size, and all other text stays as it is. */
export class DataDocument {
  /** The keys whose value was replaced by one of another shape, such as a list by a map. */
  readonly reshaped: string[] = [];
  private readonly syntax: Syntax;
  private readonly sample: string;
  private readonly holdsOnlyText: boolean;
  private readonly lookups = new WeakMap<Collection, Map<string, Member>>();
  /** What stands before the data in a file that had none. */
  private header = '';
  private root: Member;
  private isChanged = false;

  /** `text` has `\n` line ends. */
  constructor(
    private readonly text: string,
    private readonly path: string,
  ) {
    const format = formatOf(path, text);
    if (!format?.load().write) {
      throw usageError(
        `${path} is not named as a JSON, YAML, TOML, INI or .env file is, so nothing can be merged into it.`,
        {
          hint: 'Use "inject" to add lines, or "modify".',
        },
      );
    }
    if (text.length > format.megabytes * LARGER * 2 ** 20)
      throw usageError(
        `${path} is larger than the limit of ${format.megabytes * LARGER} MB for merging into ${format.name}.`,
      );
    this.syntax = format.load();
    this.sample = text.slice(0, SAMPLE_LENGTH);
    this.holdsOnlyText = format.name === 'INI' || format.name === '.env';
    this.root = this.syntax.parse(text, path);
    // In a file of comments only, these come first.
    if (text.trim() === '' || this.root.value.kind !== 'map' || printValue(this.root.value) !== '') return;
    this.header = `${text.trimEnd()}\n`;
    this.root = this.syntax.parse('', path);
  }

  /** The member that holds the file's data. */
  get content(): Member | undefined {
    return contentOf(this.root, this.path);
  }

  /** Objects merge deeply, lists as a union, and anything else is replaced. */
  merge(data: object): void {
    const { content } = this;
    if (!content) this.start(data);
    else if (content.value.kind !== (Array.isArray(data) ? 'list' : 'map'))
      throw usageError(`${this.path} does not hold ${Array.isArray(data) ? 'a list' : 'an object'} to merge into.`);
    else if (this.syntax.spellKeys) this.mergeSections(content.value, data, []);
    else this.mergeInto(content, data, []);
  }

  /** Makes the file hold `after` instead of `before`. */
  assign(before: unknown, after: unknown, member = this.content, holder?: Collection): void {
    if (sameData(before, after)) return;
    const kind = kindOf(after);
    if (!member) this.start(after as object);
    else if (kind === 'scalar' || member.value.kind !== kind || member.value.members.length === 0)
      this.replace(member, after, holder);
    else {
      const collection = member.value;
      const members = Array.isArray(after)
        ? this.assignItems(collection, before as unknown[], after)
        : this.assignKeys(collection, before as PlainObject, after as PlainObject);
      member.value = keepingComments(collection, members);
      this.isChanged = true;
    }
  }

  remove(holder: Member, key: string): void {
    const collection = holder.value as Collection;
    holder.value = keepingComments(
      collection,
      collection.members.filter((member) => keyOf(member) !== key),
    );
    this.isChanged = true;
  }

  toString(): string {
    if (!this.isChanged) return this.text;
    const text = printFile(this.root);
    if (readsBack(this.syntax, text, this.root)) return this.header + text;
    throw usageError(
      `${this.path} is written in a way that this merge would change its other data, so it is left as it is.`,
      {
        hint: 'Use "modify" or "inject" for this file.',
      },
    );
  }

  private start(data: object): void {
    this.header = this.text.trim() === '' ? '' : `${this.text.trimEnd()}\n`;
    this.root = this.syntax.parse(this.written(data, {}), this.path);
    this.isChanged = true;
  }

  private written(data: object, style: Omit<Style, 'sample'>): string {
    return this.syntax.write?.(data, { sample: this.sample, ...style }) ?? '';
  }

  /** A new member of `holder`, still laid out as in a file of its own. */
  private fresh(
    key: string | undefined,
    data: unknown,
    holder: Collection | undefined,
    quote?: string,
  ): [Member, Collection] {
    const isWrapped = key === undefined && this.syntax.spellKeys !== undefined;
    const wrapped = key === undefined ? [data] : { [key]: data };
    const text = this.written(isWrapped ? { list: wrapped } : wrapped, { isFlow: holder?.isFlow, quote });
    let { value } = contentOf(this.syntax.parse(text, this.path), this.path) as Member;
    for (let depth = this.syntax.spellKeys ? (isWrapped ? 2 : 1) : 0; depth > 0; depth--)
      value = ((value as Collection).members[0] as Member).value;
    return [(value as Collection).members[0] as Member, value as Collection];
  }

  private replace(member: Member, data: unknown, holder: Collection | undefined): void {
    const old = member.value;
    const quote = old.kind === 'scalar' ? /^["']/.exec(old.text)?.[0] : undefined;
    const isRoot = member === this.content;
    const [made] = isRoot
      ? [contentOf(this.syntax.parse(this.written(data as object, {}), this.path), this.path) as Member]
      : this.fresh(member.keys.at(-1), data, holder, quote);
    let value = movedValue(made.value, made.indent, member.indent);
    if (holder && isOneLine(holder)) value = onOneLine(value, /[:,] /.test(this.sample) ? ' ' : '', member.head);
    const inner = commentsOf({ ...member, lead: '', gap: '', trail: '', comma: '' });
    Object.assign(member, withComments(withValue(member, withAnchor(value, old.anchor)), inner));
    this.isChanged = true;
  }

  private mergeInto(member: Member, data: unknown, path: string[], holder?: Collection): void {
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
      this.replace(member, data, holder);
    } else if (
      value.isFlow &&
      value.members.length === 0 &&
      value.open.length + value.close.length === 2 &&
      !this.syntax.spellKeys &&
      member.head !== '---'
    ) {
      if (Object.keys(data as object).length > 0) this.replace(member, data, holder);
    } else if (Array.isArray(data)) for (const item of data) this.mergeItem(member, item, path);
    else for (const [key, inner] of Object.entries(data as object)) this.mergeKey(member, key, inner, [...path, key]);
  }

  private mergeKey(holder: Member, key: string, data: unknown, path: string[]): void {
    const collection = holder.value as Collection;
    const member = this.lookupOf(collection).get(key);
    const inheritance = this.lookupOf(collection).get('<<');
    const inherited = !member && inheritance && inheritedAt(collection, key, inheritance);
    if (member) this.mergeInto(member, data, path, collection);
    else if (!inherited) this.add(holder, key, data, path);
    else if (!holds(inherited.value, data)) {
      const added = this.add(holder, key, null, path);
      this.mergeInto(Object.assign(added, withValue(added, copyFor(inherited.value, added))), data, path, collection);
    }
  }

  /** An item that has the name of one in the list is merged into that. */
  private mergeItem(holder: Member, data: unknown, path: string[]): void {
    const collection = holder.value as Collection;
    const lookup = this.lookupOf(collection);
    if (lookup.has(dataKey(data))) return;
    const name = isPlainObject(data) ? nameOf(this.fresh(undefined, data, collection)[0].value) : undefined;
    const named = name === undefined ? undefined : lookup.get(name);
    if (named) this.mergeInto(named, data, path, collection);
    lookup.set(dataKey(data), named ?? this.add(holder, undefined, data, path));
  }

  private lookupOf(collection: Collection): Map<string, Member> {
    let lookup = this.lookups.get(collection);
    if (!lookup) {
      lookup = new Map(collection.members.flatMap((member) => lookupKeys(member).map((key) => [key, member])));
      this.lookups.set(collection, lookup);
    }
    return lookup;
  }

  private add(
    holder: Member,
    key: string | undefined,
    data: unknown,
    path: string[],
    keys = key === undefined ? [] : [key],
  ): Member {
    const collection = holder.value as Collection;
    const { members } = collection;
    const isTableList = collection.kind === 'list' && members[0]?.head.startsWith('[[');
    const [made, around] = isTableList
      ? this.freshTable(members[0] as Member, data, path)
      : this.fresh(key, data, collection);
    if (keys.length > 1) Object.assign(made, { keys, head: `${this.syntax.spellKeys?.(keys)} =` });
    const isMinified = isOneLine(collection) && !/[:,=] /.test(this.sample) && /[:,]/.test(this.sample);
    const indent = collection.isFlow ? holder.indent + made.indent : holder.indent;
    const template = {
      ...collection,
      members: [{ ...made, indent, gap: made.gap.includes('\n') ? `\n${indent}` : made.gap }],
    };
    const member = graft(
      isMinified ? made : { ...made, gap: made.gap.includes('\n') ? ' ' : made.gap },
      members.length > 0 ? collection : template,
    );
    if (isMinified) Object.assign(member, { gap: '', value: onOneLine(made.value, '', made.head) });
    if (members.length === 0 && collection.isFlow) {
      member.gap = template.members[0]?.gap ?? '';
      if (collection.close.length === 1) collection.close = reindent(around.close, '', holder.indent);
    }
    const place =
      key !== undefined && isSorted(path.at(-2) ?? '', members) ? members.findIndex((each) => keyOf(each) > key) : -1;
    if (place === 0) collection.members = withMembers(collection, [member, ...members]).members;
    else members.splice(place === -1 ? lastPair(collection, member) : place, 0, member);
    if (place === 0) this.lookups.delete(collection);
    for (const each of lookupKeys(member)) this.lookups.get(collection)?.set(each, member);
    this.isChanged = true;
    return member;
  }

  private freshTable({ head }: Member, data: unknown, path: string[]): [Member, Collection] {
    if (!isPlainObject(data))
      throw usageError(`"${path.join('.')}" in ${this.path} is a list of tables, and only takes tables.`);
    const root = this.syntax.parse(`\n${head}\n${this.written(data, {})}`, this.path).value as Collection;
    const list = (root.members[1] as Member).value as Collection;
    return [list.members[0] as Member, list];
  }

  /** A table may be a section, or be spread over dotted keys and further sections. */
  private mergeSections(root: Collection, data: object, path: string[]): void {
    for (const [key, inner] of Object.entries(data)) {
      const here = [...path, key];
      const { section, rest } = this.sectionAround(root, here);
      const table = section.value as Collection;
      const member =
        rest.length === 0 ? (table.kind === 'list' ? section : undefined) : this.lookupOf(table).get(rest.join('\0'));
      const isDotted = (keys: string[]): boolean =>
        table.members.some((each) => each.keys.length > keys.length && startsWith(each.keys, keys));
      const isTable = (): boolean =>
        rest.length === 0 || isDotted(rest) || root.members.some((each) => startsWith(each.keys, here));
      // A dependency's options stay on its line.
      const staysInline = rest.length === 1 && /dependencies$/.test(section.keys.at(-1) ?? '');
      if (member) this.mergeInto(member, inner, here, table);
      else if (isPlainObject(inner) && (isTable() || !staysInline)) {
        if (Object.keys(inner).length === 0 && !isTable()) this.addSection(root, here);
        this.mergeSections(root, inner, here);
      } else if (isTable())
        throw new SetupError(
          'conflict',
          `"${here.join('.')}" is a table in ${this.path}, and the config gives another kind of value.`,
        );
      else if (rest.length === 1 || isDotted(rest.slice(0, 1))) this.add(section, key, inner, here, rest);
      else this.add(this.addSection(root, path), key, inner, here);
    }
  }

  private sectionAround(root: Collection, path: string[]): { section: Member; rest: string[] } {
    for (let length = path.length; ; length--) {
      const section = length === 0 ? root.members[0] : this.lookupOf(root).get(path.slice(0, length).join('\0'));
      if (section) return { section, rest: path.slice(length) };
    }
  }

  private addSection(root: Collection, path: string[]): Member {
    const isFirst = root.members.length === 1 && printMember(root.members[0] as Member) === '';
    const text = `${isFirst ? '' : '\n'}[${this.syntax.spellKeys?.(path)}]`;
    const section = (this.syntax.parse(text, this.path).value as Collection).members[1] as Member;
    root.members.push(section);
    this.lookupOf(root).set(keyOf(section), section);
    this.isChanged = true;
    return section;
  }

  /** A new key follows the one that it follows in `after`. */
  private assignKeys(collection: Collection, before: PlainObject, after: PlainObject): Member[] {
    const lookup = this.lookupOf(collection);
    const following = new Map<Member | undefined, Member[]>();
    let anchor: Member | undefined;
    for (const [key, data] of Object.entries(after)) {
      const member = lookup.get(key);
      if (member) this.assign(own(before, key), data, member, collection);
      else
        following.set(anchor, [
          ...(following.get(anchor) ?? []),
          graft(this.fresh(key, data, collection)[0], collection),
        ]);
      anchor = member ?? anchor;
    }
    const kept = collection.members.filter((member) => Object.hasOwn(after, keyOf(member)));
    return [
      ...(following.get(undefined) ?? []),
      ...kept.flatMap((member) => [member, ...(following.get(member) ?? [])]),
    ];
  }

  /** Each new item continues an equal old one, or else the one in its place. */
  private assignItems(collection: Collection, before: unknown[], after: unknown[]): Member[] {
    const places = groupBy([...before.keys()].reverse(), (index) => dataKey(before[index]));
    const equal = after.map((item) => places.get(dataKey(item))?.pop());
    const used = new Set(equal);
    return after.map((item, position) => {
      const index = equal[position] ?? (used.has(position) ? -1 : position);
      const member = collection.members[index];
      if (member) this.assign(before[index], item, member, collection);
      return member ?? graft(this.fresh(undefined, item, collection)[0], collection);
    });
  }
}

/** Undefined for a file without data. */
function contentOf(root: Member, path: string): Member | undefined {
  const { value } = root;
  const isBlank = ({ value: each }: Member): boolean => each.kind === 'scalar' && each.text === '';
  if (value.kind !== 'list' || value.isFlow) return isBlank(root) ? undefined : root;
  const [document, another] = value.members.filter((each) => !isBlank(each));
  if (another) throw usageError(`${path} holds several YAML documents, so there is no telling which to merge into.`);
  return document;
}

function lookupKeys({ keys, value }: Member): string[] {
  return keys.length > 0 ? [keys.join('\0')] : [dataKey(dataOf(value)), nameOf(value) ?? []].flat();
}

function nameOf(item: Value): string | undefined {
  const index = NAMES.findIndex((name) => name(item) !== undefined);
  return index === -1 ? undefined : `name ${index} ${NAMES[index]?.(item)}`;
}

function startsWith(keys: string[], start: string[]): boolean {
  return start.every((key, index) => keys[index] === key);
}

/** In TOML, a table's own keys come before the tables below it. */
function lastPair({ members, isFlow, kind }: Collection, member: Member): number {
  const isHeader = ({ head, gap }: Member): boolean => gap === '' || (head.startsWith('[') && head.endsWith(']'));
  if (isFlow || kind === 'list' || !member.head.endsWith('=')) return members.length;
  return members.findLastIndex((each) => !isHeader(each)) + 1;
}

/** The comments of a member that goes are the user's words, so they stay. */
function keepingComments(collection: Collection, members: Member[]): Collection {
  const kept = new Set(members);
  const orphans = collection.members.filter((member) => !kept.has(member)).flatMap((member) => commentsOf(member));
  return withMembers(withClosingComments(collection, orphans), members);
}
