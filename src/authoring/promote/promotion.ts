import { escapeRegExp } from '../../base/escaping.js';
import { encodeText, splitLines } from '../../base/text.js';
import { withEndsOf, withPlainEnds } from '../../formats/line-ends.js';
import { STAND_IN } from '../../secrets/stand-ins.js';
import { isLockFile } from '../../source/lock-files.js';
import { bytesOf, type FileItem, type Item, sameContent, textOf } from '../../tree/item.js';
import type { Staged } from '../../tree/stage.js';
import { asTemplateText } from '../from-project/spellings.js';
import { linesOfTemplate, type TemplateLine } from '../template-lines.js';
import { editsOf, type Placing, placeEdits, type UserEdit, withLineChanges } from './place-edits.js';
import type { RepeatedLine } from './repeated-lines.js';
import type { ProjectSecrets } from './secrets-in.js';

/** What is left alone, and why. */
export interface Left {
  path: string;
  reason: string;
  /** The edit, unless it may hold a secret. */
  diff?: string;
}

export interface Versions {
  path: string;
  base: Item;
  mine: FileItem;
  staged: Staged & { item: FileItem; template: NonNullable<Staged['template']> };
  /** The template's file, and its path in the config. */
  source: FileItem;
  name: string;
}

/** What the rest of the config means for a file. */
export interface Surroundings extends Pick<Placing, 'values' | 'unshared'> {
  repeated: RepeatedLine[];
}

const MAY_HOLD = 'it may hold a secret';

const plainText = (item: Item): string => withPlainEnds(textOf(item)?.text ?? '');

/** The edits of one file, on their way into its template. */
export class Promotion {
  readonly edits: UserEdit[];
  private readonly output: string[];
  private readonly template: TemplateLine[];
  private readonly isText: boolean;

  constructor(
    readonly versions: Versions,
    { values, unshared, repeated }: Surroundings,
    private readonly secrets: ProjectSecrets,
  ) {
    const { path, base, mine, staged, source } = versions;
    const { isRendered, delimiters = ['<%', '%>'] } = staged.template;
    this.isText = [base, mine, staged.item, source].every((item) => textOf(item));
    this.output = this.isText ? splitLines(plainText(staged.item)) : [];
    const text = this.isText ? plainText(source) : '';
    this.template = linesOfTemplate(text, isRendered && text.includes(delimiters[0]) ? delimiters : undefined);
    if (!this.isText) {
      const clashes = !sameContent(base, staged.item) && 'the config has changed it too; update the project first';
      const reason = clashes || this.whySecret(bytesOf(mine, path));
      this.edits =
        sameContent(mine, staged.item) || sameContent(mine, base) ? [] : [{ start: 0, end: 0, lines: [], reason }];
      return;
    }
    this.edits = editsOf(plainText(base), plainText(mine), this.output.join(''));
    this.guardSecrets();
    for (const edit of this.open) {
      const maker = repeated.find(({ matches }) => edit.lines.some(matches));
      if (maker) edit.reason = `"projectsetup add ${maker.task}" makes such lines, for this project alone`;
    }
    placeEdits(this.edits, {
      output: this.output,
      template: this.template,
      delimiters,
      path,
      unshared,
      values: isLockFile(path) ? [] : values,
    });
    // With a secret about, a line with a tag may be the one that prints it.
    for (const edit of staged.secret ? this.edits : [])
      if (edit.placed && this.template.slice(edit.placed.start, edit.placed.end).some(({ tags }) => tags.length > 0))
        edit.reason = MAY_HOLD;
  }

  get open(): UserEdit[] {
    return this.edits.filter(({ reason }) => !reason);
  }

  get changesMode(): boolean {
    const { base, mine, staged } = this.versions;
    return (
      process.platform !== 'win32' &&
      base.kind === 'file' &&
      !mine.executable !== !base.executable &&
      !mine.executable !== !staged.item.executable
    );
  }

  /** The config's files with `edits` made. A file that was only copied becomes a template if it has to. */
  filesWith(edits: UserEdit[]): [string, Item | undefined][] {
    const { mine, source, name, staged } = this.versions;
    const executable = this.changesMode ? mine.executable : source.executable;
    const decoded = textOf(source);
    if (!this.isText || !decoded) return [[name, { ...(edits.length > 0 ? mine : source), executable }]];
    const hadTags = staged.template.isRendered && decoded.text.includes(staged.template.delimiters?.[0] ?? '<%');
    const getsTags = edits.some(
      ({ placed, lines }) =>
        placed?.hasTags || (staged.template.isRendered && placed?.lines.join('') !== lines.join('')),
    );
    const lines = this.template.map(({ text }) => (getsTags && !hadTags ? asTemplateText(text) : text));
    const changes = edits.flatMap(({ placed, lines: plain }) =>
      placed ? { ...placed, lines: hadTags || getsTags ? placed.lines : plain } : [],
    );
    const item: Item = {
      kind: 'file',
      executable,
      content: encodeText(withEndsOf(decoded.text, withLineChanges(lines, changes)), decoded, name),
    };
    return getsTags && !staged.template.isRendered
      ? [
          [name, undefined],
          [`${name}.ejs`, item],
        ]
      : [[name, item]];
  }

  /** Whether `made` is the file with just these edits. */
  isProvedBy(made: Item | undefined, edits: UserEdit[]): boolean {
    const { mine, staged } = this.versions;
    if (!this.isText) return sameContent(made, edits.length > 0 ? mine : staged.item);
    return made !== undefined && plainText(made) === withLineChanges(this.output, edits);
  }

  get left(): Left[] {
    const { path, staged } = this.versions;
    return this.edits.flatMap(({ start, end, lines, reason }) => {
      const diff = [...this.output.slice(start, end).map((line) => `-${line}`), ...lines.map((line) => `+${line}`)]
        .map((line) => line.replace(/\n?$/, '\n'))
        .join('');
      return reason
        ? { path, reason, diff: staged.secret || this.whySecret(diff) ? undefined : diff || undefined }
        : [];
    });
  }

  /** The real secret shows as an edit of its stand-in, which is none. Any other edit there may have moved it, in any encoding. */
  private guardSecrets(): void {
    const { edits, output } = this;
    const holdsStandIn = ({ start, end }: UserEdit): boolean =>
      output.slice(start, end).some((line) => STAND_IN.test(line));
    const isSameSetting = ({ start, end, lines }: UserEdit): boolean =>
      end === start + 1 &&
      lines.length === 1 &&
      /^[^=:]{2,}[=:]/.exec(output[start] as string)?.[0] === (/^[^=:]{2,}[=:]/.exec(lines[0] as string)?.[0] ?? '');
    const isUnsafe = this.versions.staged.secret && edits.some((edit) => edit.end > edit.start && !isSameSetting(edit));
    const isOnlyTheSecret = ({ start, lines }: UserEdit): boolean => {
      const pieces = (output[start] ?? '').replace(/['"]/g, '').split(STAND_IN).map(escapeRegExp);
      return new RegExp(`^${pieces.join('.*')}$`).test(lines.join('').replace(/['"]/g, ''));
    };
    const real = edits.filter((edit) => !isUnsafe && holdsStandIn(edit) && isOnlyTheSecret(edit));
    for (const edit of real) edits.splice(edits.indexOf(edit), 1);
    for (const edit of edits)
      edit.reason = (isUnsafe || holdsStandIn(edit) ? MAY_HOLD : this.whySecret(edit.lines.join(''))) ?? edit.reason;
  }

  private whySecret(content: Buffer | string): string | undefined {
    const { known, unknown } = this.secrets;
    if (known.appearIn(content)) return MAY_HOLD;
    return unknown.length > 0 && content.length > 0
      ? `it may hold the secret "${unknown[0]}", whose value is not at hand; give that with --answers - or --set`
      : undefined;
  }
}
