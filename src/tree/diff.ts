import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import type { Change } from './changes.js';
import { type Item, sameContent, textOf } from './item.js';

function shownText(item: Item | undefined): string | undefined {
  if (item?.kind === 'link') return `link to ${item.target}\n`;
  return item?.kind === 'file' ? textOf(item)?.text : '';
}

/** A unified diff, or one line that says why there is none. */
export function diffOf({ path, from, before, after, secret }: Change): string {
  // The old version may hold an earlier secret, which we would not know to hide.
  if (secret) return `${path} holds a secret, so its content is not shown.\n`;
  if (sameContent(before, after)) return `${path}: only its ${from ? 'name' : 'mode'} changes.\n`;
  const [oldText, newText] = [shownText(before), shownText(after)];
  if (oldText === undefined || newText === undefined) return `${path} is a binary or very large file.\n`;
  const names = [before ? `a/${from ?? path}` : '/dev/null', after ? `b/${path}` : '/dev/null'] as const;
  const options = { context: 3, maxEditLength: 20_000, headerOptions: FILE_HEADERS_ONLY };
  return (
    createTwoFilesPatch(...names, oldText, newText, undefined, undefined, options) ?? `${path} changes throughout.\n`
  );
}
