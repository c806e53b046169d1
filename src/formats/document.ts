import { usageError } from '../base/errors.js';
import { sameData } from '../base/objects.js';
import { assignData, keepingComments } from './assign-data.js';
import { readsBack } from './data.js';
import { contentOf, TreeEditor } from './editor.js';
import { DataMerge } from './merge-data.js';
import { type Collection, keyOf, type Member, printFile, printValue } from './syntax.js';
import { formatOf, type Syntax } from './table.js';

/** A data file that is changed in place. Each change costs its own size, and all other text stays as it is. */
export class DataDocument {
  private readonly syntax: Syntax;
  private readonly editor: TreeEditor;
  private readonly merger: DataMerge;
  /** What stands around the data in a file that had none. */
  private header = '';
  private footer = '';
  private root: Member;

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
    const [, limit] = format.megabytes;
    if (text.length > limit * 2 ** 20)
      throw usageError(`${path} is larger than the limit of ${limit} MB for merging into ${format.name}.`, {
        hint: 'Use "inject" for this file.',
      });
    this.syntax = format.load();
    this.editor = new TreeEditor(this.syntax, text, path);
    this.merger = new DataMerge(this.editor, format.name);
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

  get reshaped(): string[] {
    return this.merger.reshaped;
  }

  get displaced(): string[] {
    return this.merger.displaced;
  }

  merge(data: object): void {
    const { content } = this;
    if (!content) this.start(data);
    else if (content.value.kind !== (Array.isArray(data) ? 'list' : 'map'))
      throw usageError(`${this.path} does not hold ${Array.isArray(data) ? 'a list' : 'an object'} to merge into.`);
    else if (this.syntax.spellKeys) this.merger.mergeSections(content.value, data, []);
    else this.merger.mergeInto(content, data, []);
  }

  /** Makes the file hold `after` instead of `before`. */
  assign(before: unknown, after: unknown): void {
    const { content } = this;
    if (content) assignData(this.editor, before, after, content);
    else if (!sameData(before, after)) this.start(after as object);
  }

  remove(holder: Member, key: string): void {
    const collection = holder.value as Collection;
    holder.value = keepingComments(
      collection,
      collection.members.filter((member) => keyOf(member) !== key),
    );
    this.editor.isChanged = true;
  }

  toString(): string {
    if (!this.editor.isChanged) return this.text;
    const text = printFile(this.root);
    if (readsBack(this.syntax, text, this.root, this.path)) return this.header + text + this.footer;
    throw usageError(
      `${this.path} is written in a way that this merge would change its other data, so it is left as it is.`,
      {
        hint: 'Use "modify" or "inject" for this file.',
      },
    );
  }

  private start(data: object): void {
    // What follows the end of a YAML document would be another.
    const end = this.text.search(/^\.\.\.(\s|$)/m);
    this.footer = end === -1 ? '' : this.text.slice(end);
    const before = this.text.slice(0, end === -1 ? undefined : end).trimEnd();
    this.header = before.trim() === '' ? '' : `${before}\n`;
    this.root = this.syntax.parse(this.editor.written(data, {}), this.path);
    this.editor.isChanged = true;
  }
}
