import { describeRoutes, type ForkOutline, type QuestionOutline } from '../../authoring/describe-routes.js';
import { toMermaid } from '../../authoring/mermaid.js';
import { count } from '../../base/wording.js';
import { loadAuthorsConfig } from '../authors-config.js';
import type { Flags } from '../flags.js';
import type { Output } from '../output.js';
import type { Session } from '../session.js';

const MARKS = { oneOf: ['( )', '(*)'], manyOf: ['[ ]', '[x]'], allOf: ['-', '-'] };

function printQuestions(questions: QuestionOutline[], indent: string, output: Output): void {
  for (const { name, type, message, choices, when } of questions) {
    const notes = [choices ? `${type}: ${choices.join(', ')}` : type, when && `when ${when}`]
      .filter(Boolean)
      .join('; ');
    output.show(`${indent}? `, ['yellow', name], message ? `  ${message}` : '', ['dim', `  (${notes})`]);
  }
}

function printFork({ kind, message, entries }: ForkOutline, indent: string, output: Output): void {
  if (kind !== 'allOf')
    output.show(indent, ['bold', message ?? 'Select'], ['dim', kind === 'oneOf' ? '  (one of)' : '  (any of)']);
  for (const { route, name, default: isDefault, when, requires, questions, routes } of entries) {
    const notes = [when && `when ${when}`, requires.length > 0 && `requires ${requires.join(', ')}`]
      .filter(Boolean)
      .join('; ');
    output.show(`${indent}${MARKS[kind][Number(isDefault)]} `, ['cyan', route], `  ${name}`, [
      'dim',
      notes && `  (${notes})`,
    ]);
    printQuestions(questions, `${indent}    `, output);
    if (routes) printFork(routes, `${indent}    `, output);
  }
}

export async function run([source]: string[], flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  const outline = await describeRoutes(await loadAuthorsConfig(source, flags, session), reporter);
  const { questions, routes, repeatable, combinations, exact } = outline;
  output.json({ ok: true, ...outline, mermaid: flags.mermaid ? toMermaid(routes) : undefined });
  if (flags.mermaid) {
    output.content(toMermaid(routes), () => undefined);
    return 0;
  }
  printQuestions(questions, '', output);
  printFork(routes, '', output);
  for (const task of repeatable) {
    output.show('+ ', ['cyan', task.key], `  ${task.name}`, ['dim', '  (repeatable, with "add")']);
    printQuestions(task.questions, '    ', output);
  }
  const amount =
    combinations > 1e15 ? `${combinations.toPrecision(2)} combinations` : count(combinations, 'combination');
  output.show(`\n${amount} of routes and choices${exact ? '' : ', counted without conditions'}.`);
  return 0;
}
