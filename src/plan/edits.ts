import { usageError } from '../base/errors.js';
import { shortHash } from '../base/hash.js';
import type { DataDocument } from '../formats/document.js';
import { withEndsOf, withPlainEnds } from '../formats/line-ends.js';
import type { Edit } from '../tree/stage.js';
import { injectLines } from './inject.js';

/** Equal for equal edits. The record holds a hash of these, so their spelling is fixed. */
export function idOfEdit(edit: Edit): string | undefined {
  if (edit.op === 'inject') return shortHash(edit.text);
  if ('data' in edit) return shortHash(JSON.stringify(edit.data));
  if (edit.op === 'chmod') return `chmod ${edit.mode}`;
  return edit.op === 'code' ? undefined : edit.op;
}

export function isRepeatable({ op }: Edit): boolean {
  return op === 'inject' || op === 'merge' || op === 'install';
}

/** Makes a repeatable edit in any text of the file at `path`. It throws rather than lose a list or map there. */
export function applyEdit(text: string, edit: Edit, path: string): string {
  if (edit.op === 'inject') return withEndsOf(text, injectLines(withPlainEnds(text), edit.text, edit.place, path));
  if (!('data' in edit)) return text;
  const document = openDocument(withPlainEnds(text), path);
  mergeData(document, edit);
  if (document.reshaped.length > 0) throw usageError(`"${document.reshaped[0]}" has another shape in ${path}.`);
  return withEndsOf(text, document.toString());
}

export function openDocument(text: string, path: string): DataDocument {
  return new (importSync(import('../formats/document.js')).DataDocument)(text, path);
}

/** Gives warnings. */
export function mergeData(document: DataDocument, { op, data }: { op: 'merge' | 'install'; data: object }): string[] {
  if (op === 'install')
    return importSync(import('./install.js')).addPackages(document, data as Record<string, Record<string, string>>);
  document.merge(data);
  return [];
}

export function injectionsOf(edits: Edit[]): (Edit & { op: 'inject' })[] {
  return edits.filter((edit) => edit.op === 'inject');
}
