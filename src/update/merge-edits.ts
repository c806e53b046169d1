import { injectionId } from '../apply/record.js';
import type { RecordedEdits } from '../apply/record-format.js';
import { encodeText, splitLines } from '../base/text.js';
import { type Entry, textOf } from '../plan/entry.js';
import { injectLines, withoutInjection } from '../plan/inject.js';
import type { Staged } from '../plan/stage.js';

/** The new plan's version of a file that is only edited, without the injections that it replaces. */
export function withoutStaleInjections(
  path: string,
  base: Staged | null,
  ours: Entry,
  theirs: Staged,
  recorded: RecordedEdits | undefined,
): Entry {
  const entry = theirs.entry as Entry;
  const injections = theirs.edits.flatMap(({ injection, task }) => (injection ? [{ ...injection, task }] : []));
  // Only text that we put there ourselves, and that the same task has a successor for.
  const stale = (base?.edits ?? []).flatMap(({ injection, task }) => {
    if (!injection || !recorded?.injected?.includes(injectionId(injection.text))) return [];
    const isReplaced =
      injections.some((each) => each.task === task) && !injections.some((each) => each.text === injection.text);
    return isReplaced ? [injection.text] : [];
  });
  const [mine, planned] = [textOf(ours), textOf(entry)];
  if (stale.length === 0 || !mine || !planned || entry.kind !== 'file') return entry;

  let text = stale.reduce(withoutInjection, planned.text);
  if (injections.length === theirs.edits.length) {
    try {
      // Taking the old text out first also works when the old and the new overlap.
      text = injections.reduce(
        (all, each) => injectLines(all, each.text, each.options, path),
        stale.reduce(withoutInjection, mine.text),
      );
    } catch {
      // An anchor lay in the old text.
    }
  }
  return { ...entry, content: encodeText(text, planned, path) };
}

/** Whether `after` still holds every line of `before`, but for a comma at its end. */
export function onlyAdds(before: Entry, after: Entry): boolean {
  const linesOf = (entry: Entry): string[] =>
    splitLines(textOf(entry)?.text ?? '').map((line) => line.trim().replace(/,$/, ''));
  const remaining = new Set(linesOf(after));
  return textOf(before) !== undefined && linesOf(before).every((line) => remaining.has(line));
}
