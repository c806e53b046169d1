import { usageError } from '../base/errors.js';
import { isPlainObject } from '../base/objects.js';
import { dataKey, dataOf, isSorted, withAnchor } from './data.js';
import { graft, isOneLine, movedValue, onOneLine, reindent, withComments, withMembers, withValue } from './graft.js';
import { NAMES } from './identity.js';
import { type Collection, commentsOf, keyOf, type Member, printMember, type Value } from './syntax.js';
import type { Style, Syntax } from './table.js';

const SAMPLE_LENGTH = 20_000;

/** Writes new values into a file's syntax tree, in that file's own style. */
export class TreeEditor {
  isChanged = false;
  private readonly sample: string;
  private readonly successors = new WeakMap<Value, Value>();
  private readonly lookups = new WeakMap<Collection, Map<string, Member>>();

  constructor(
    readonly syntax: Syntax,
    text: string,
    readonly path: string,
  ) {
    this.sample = text.slice(0, SAMPLE_LENGTH);
  }

  written(data: object, style: Omit<Style, 'sample' | 'path'>): string {
    return this.syntax.write?.(data, { sample: this.sample, path: this.path, ...style }) ?? '';
  }

  /** A new member of `holder`, still laid out as in a file of its own. */
  fresh(key: string | undefined, data: unknown, holder: Collection | undefined, quote?: string): [Member, Collection] {
    const isWrapped = key === undefined && this.syntax.spellKeys !== undefined;
    const wrapped = key === undefined ? [data] : { [key]: data };
    const text = this.written(isWrapped ? { list: wrapped } : wrapped, { isFlow: holder?.isFlow, quote });
    let { value } = contentOf(this.syntax.parse(text, this.path), this.path) as Member;
    for (let depth = this.syntax.spellKeys ? (isWrapped ? 2 : 1) : 0; depth > 0; depth--)
      value = ((value as Collection).members[0] as Member).value;
    return [(value as Collection).members[0] as Member, value as Collection];
  }

  /** Without a `holder`, the member holds the file's whole data. */
  replace(member: Member, data: unknown, holder: Collection | undefined): void {
    const old = member.value;
    const quote = old.kind === 'scalar' ? /^["']/.exec(old.text)?.[0] : undefined;
    const [made] = !holder
      ? [contentOf(this.syntax.parse(this.written(data as object, {}), this.path), this.path) as Member]
      : this.fresh(member.keys.at(-1), data, holder, quote);
    let value = movedValue(made.value, made.indent, member.indent);
    if (holder && isOneLine(holder)) value = onOneLine(value, /[:,] /.test(this.sample) ? ' ' : '', member.head);
    const inner = commentsOf({ ...member, lead: '', gap: '', trail: '', comma: '' });
    Object.assign(member, withComments(withValue(member, withAnchor(value, old.anchor)), inner));
    this.successors.set(old, member.value);
    this.isChanged = true;
  }

  /** An alias still points at the value that its anchor had when the file was read. */
  nowAt(target: Value): Value {
    const next = this.successors.get(target);
    return next ? this.nowAt(next) : target;
  }

  lookupOf(collection: Collection): Map<string, Member> {
    let lookup = this.lookups.get(collection);
    if (!lookup) {
      lookup = new Map(collection.members.flatMap((member) => lookupKeys(member).map((key) => [key, member])));
      this.lookups.set(collection, lookup);
    }
    return lookup;
  }

  add(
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
    // TOML keeps an inline table on one line.
    if (members.length === 0 && collection.isFlow && this.syntax.spellKeys && key !== undefined) {
      member.gap = ' ';
      if (collection.close.length === 1) collection.close = ' }';
    } else if (members.length === 0 && collection.isFlow) {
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

  addSection(root: Collection, path: string[]): Member {
    const isFirst = root.members.length === 1 && printMember(root.members[0] as Member) === '';
    const text = `${isFirst ? '' : '\n'}[${this.syntax.spellKeys?.(path)}]`;
    const section = (this.syntax.parse(text, this.path).value as Collection).members[1] as Member;
    root.members.push(section);
    this.lookupOf(root).set(keyOf(section), section);
    this.isChanged = true;
    return section;
  }
}

/** Undefined for a file without data. */
export function contentOf(root: Member, path: string): Member | undefined {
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

export function nameOf(item: Value): string | undefined {
  const index = NAMES.findIndex((name) => name(item) !== undefined);
  return index === -1 ? undefined : `name ${index} ${NAMES[index]?.(item)}`;
}

/** In TOML, a table's own keys come before the tables below it. */
function lastPair({ members, isFlow, kind }: Collection, member: Member): number {
  const isHeader = ({ head, gap }: Member): boolean => gap === '' || (head.startsWith('[') && head.endsWith(']'));
  if (isFlow || kind === 'list' || !member.head.endsWith('=')) return members.length;
  return members.findLastIndex((each) => !isHeader(each)) + 1;
}
