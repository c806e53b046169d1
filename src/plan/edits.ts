import { shortHash } from '../base/hash.js';
import { mergeInto } from '../formats/structured.js';
import type { Edit } from '../tree/stage.js';
import { injectLines } from './inject.js';

/** Equal for equal edits. The record holds a hash of these, so their spelling is fixed. */
export function idOfEdit(edit: Edit): string | undefined {
  if (edit.op === 'inject') return shortHash(edit.text);
  if (edit.op === 'merge') return shortHash(JSON.stringify(edit.data));
  if (edit.op === 'chmod') return `chmod ${edit.mode}`;
  return edit.op === 'code' ? undefined : edit.op;
}

export function isRepeatable({ op }: Edit): boolean {
  return op === 'inject' || op === 'merge';
}

/** Makes a repeatable edit in any text of the file at `path`. */
export function applyEdit(text: string, edit: Edit, path: string): string {
  if (edit.op === 'inject') return injectLines(text, edit.text, edit.place, path);
  return edit.op === 'merge' ? mergeInto(text, edit.data, path) : text;
}

export function injectionsOf(edits: Edit[]): (Edit & { op: 'inject' })[] {
  return edits.filter((edit) => edit.op === 'inject');
}
