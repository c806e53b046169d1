// The record does not say what `add` did with a repeatable task. Its lines are known by their form instead.

import { escapeRegExp } from '../../base/escaping.js';
import { getDotted, type PlainObject } from '../../base/objects.js';
import { splitLines } from '../../base/text.js';
import type { LoadedTask } from '../../config/model.js';
import { typeOf } from '../../interview/prepare-question.js';
import type { Plan } from '../../plan/make-plan.js';
import { textOf } from '../../tree/item.js';
import { Spellings } from '../from-project/spellings.js';

/** A line that a repeatable task adds to a file, whatever its answers are. */
export interface RepeatedLine {
  task: string;
  path: string;
  matches(line: string): boolean;
}

/** Plans the project with one more run of the task. Undefined if that fails. */
export type PlanWithTask = (set: PlainObject) => Promise<{ plan: Plan; answers: PlainObject } | undefined>;

const SAMPLE = 'sampleanswer';

/** A merge puts a comma after the line that was last. */
const bare = (line: string): string => line.trim().replace(/,$/, '');

const linesAt = (plan: Plan, path: string): string[] =>
  splitLines(textOf(plan.files.get(path)?.item)?.text ?? '').map(bare);

/** Undefined when the task cannot be planned. */
export async function repeatedLines(
  task: LoadedTask,
  before: Plan,
  planWith: PlanWithTask,
): Promise<RepeatedLine[] | undefined> {
  const typed = task.questions.filter((question) => ['input', 'editor', 'password'].includes(typeOf(question)));
  // A default may also stand in those lines by chance.
  const tried = (await planWith(Object.fromEntries(typed.map(({ name }) => [name, SAMPLE])))) ?? (await planWith({}));
  if (!tried) return undefined;
  const spellings = new Spellings(
    task.questions.flatMap(({ name }) =>
      [getDotted(tried.answers, name) ?? []].flat().map((value): [string, string] => [name, String(value)]),
    ),
  );
  return [...before.files.keys()].flatMap((path) => {
    const had = new Set(linesAt(before, path));
    return linesAt(tried.plan, path)
      .filter((line) => !had.has(line) && /[\p{L}\p{N}]/u.test(line))
      .map((line) => {
        const parts = spellings.split(line).map((part) => (typeof part === 'string' ? escapeRegExp(part) : '.+'));
        const pattern = new RegExp(`^${parts.join('')}$`);
        return { task: task.key, path, matches: (each: string) => pattern.test(bare(each)) };
      });
  });
}
