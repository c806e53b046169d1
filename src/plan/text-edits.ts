import { usageError } from '../base/errors.js';
import { checkTextSize } from '../base/limits.js';
import { copyData } from '../base/objects.js';
import { decodeText, encodeText, PLAIN_UTF8 } from '../base/text.js';
import type { LoadedTask } from '../config/model.js';
import type { DataDocument } from '../formats/document.js';
import { withEndsOf, withPlainEnds } from '../formats/line-ends.js';
import { bytesOf, type FileItem, type Item, lazyFile, sizeOf } from '../tree/item.js';
import type { InjectPlace } from '../tree/stage.js';
import { mergeData, openDocument } from './edits.js';
import { InjectedText } from './inject.js';
import type { Workspace } from './workspace.js';

interface OpenFile {
  path: string;
  /** With `\n` line ends. A missing file counts as empty. */
  text: string;
  isUtf8: boolean;
  /** The file's permissions. */
  item: Omit<FileItem, 'content'>;
  /** Keeps the file's encoding, byte-order mark and line ends. */
  encode(changed: string): Buffer;
}

export function openText(workspace: Workspace, to: string): OpenFile {
  const path = workspace.resolveNew(to, true);
  // Nothing is read through a link that leads out.
  const file = workspace.stage.get(path)?.kind === 'file' ? workspace.findFile(path) : workspace.noteAbsent(path);
  if (file) checkTextSize(sizeOf(file), path);
  const decoded = file ? decodeText(bytesOf(file, path)) : { ...PLAIN_UTF8, text: '' };
  const hint = 'Save it as UTF-8.';
  if (!decoded) throw usageError(`${path} is binary, or UTF-16 without a byte-order mark.`, { hint });
  const encode = (changed: string): Buffer => {
    if (decoded.encoding === 'latin1' && countNonAscii(changed) > countNonAscii(decoded.text))
      throw usageError(`${path} is not UTF-8, so there is no telling how to spell the new text in it.`, { hint });
    return encodeText(withEndsOf(decoded.text, changed), decoded, path);
  };
  return {
    path,
    text: withPlainEnds(decoded.text),
    isUtf8: decoded.encoding === 'utf8',
    item: { kind: 'file', executable: file?.executable, mode: file?.mode },
    encode,
  };
}

const injected = new WeakMap<Item, { file: OpenFile; text: InjectedText }>();

/** A file that takes many injects is decoded once, and encoded only when its content is read. Tells whether it added anything. */
export function stageInject(
  workspace: Workspace,
  task: LoadedTask,
  to: string,
  content: string,
  place: InjectPlace,
): boolean {
  const path = workspace.resolveNew(to, true);
  const staged = workspace.stage.files.get(path);
  // Opening a file that holds a secret counts as reading that.
  const found = staged?.item && !staged.secret ? injected.get(staged.item) : undefined;
  const known = found?.file.path === path ? found : undefined;
  const file = known?.file ?? openText(workspace, to);
  const text = known?.text ?? new InjectedText(file.text);
  const inserted = text.inject(content, { ...place, isNew: staged?.basis === 'own' }, path);
  const whole = text.snapshot();
  // Other encodings may refuse the text, which has to be said now.
  const item = file.isUtf8
    ? lazyFile(file.item, () => file.encode(whole()))
    : { ...file.item, content: file.encode(whole()) };
  if (staged?.item) injected.delete(staged.item);
  injected.set(item, { file, text });
  workspace.edit(task, path, item, { op: 'inject', text: content, place, inserted });
  return inserted;
}

const documents = new WeakMap<Item, { file: OpenFile; document: DataDocument }>();

/** A file that takes many merges is parsed once, and printed only when its content is read. */
export function stageMerge(
  workspace: Workspace,
  task: LoadedTask,
  to: string,
  op: 'merge' | 'install',
  given: object,
): void {
  const path = workspace.resolveNew(to, true);
  const staged = workspace.stage.files.get(path)?.item;
  const known = staged && documents.get(staged);
  const isOpen = known?.file.path === path;
  const file = known && isOpen ? known.file : openText(workspace, to);
  const document = known && isOpen ? known.document : openDocument(file.text, file.path);
  const data = copyData(given) as object;
  for (const warning of mergeData(document, { op, data })) workspace.reporter.log('warn', warning);
  for (const key of document.displaced.splice(0))
    if (workspace.stage.files.get(path)?.basis === 'own') workspace.displacements.push({ task: task.key, path, key });
  const item = lazyFile(file.item, () => file.encode(document.toString()));
  documents.set(item, { file, document });
  workspace.edit(task, file.path, item, { op, data, reshaped: document.reshaped.splice(0) });
}

function countNonAscii(text: string): number {
  return text.match(/\P{ASCII}/gu)?.length ?? 0;
}
