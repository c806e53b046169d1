import { type CarryOptions, carryOut, type Operation } from '../apply/carry-out.js';
import { describeError, type SetupError, toSetupError, usageError } from '../base/errors.js';
import type { Outcome } from '../base/outcome.js';
import type { AnswerSet } from '../interview/given.js';
import type { Flags } from './flags.js';
import type { Span } from './output.js';
import { saveAnswers } from './run-options.js';
import type { Session } from './session.js';
import { printSetup } from './summary.js';
import { exitCodeOfUpdate, printUpdate, sumUpUpdate } from './update-report.js';

export interface Job {
  operation: Operation;
  options: CarryOptions;
  /** Default: as fits a setup or an update. */
  print?(outcome: Outcome): void;
  exitCodeOf?(outcome: Outcome): number;
  /** A few words for the closing table. */
  sumUp?(outcome: Outcome): string;
  /** Further fields for the JSON. */
  more?(): object;
  /** For `--save-answers`, where the outcome's answers would not find a search's choice again. */
  answerSet?(): AnswerSet | undefined;
  onError?(error: SetupError): Promise<void>;
}

/** The gravest first. */
const EXIT_CODE_ORDER = [1, 2, 3, 4, 0];

/** An error hides nothing that was done before it. */
async function runOne(project: string, job: Job, flags: Flags, { output, reporter }: Session): Promise<Outcome> {
  const finish = async (outcome: Outcome): Promise<Outcome> => {
    if (job.print) job.print(outcome);
    else (outcome.action === 'setup' ? printSetup : printUpdate)(outcome, output);
    if (flags.saveAnswers !== undefined) await saveAnswers(flags.saveAnswers, job.answerSet?.() ?? outcome);
    return outcome;
  };
  return carryOut(job.operation, project, job.options, reporter).then(finish, async (thrown) => {
    const error = toSetupError(thrown);
    if (error.outcome) await finish(error.outcome);
    await job.onError?.(error);
    throw error;
  });
}

/** Carries an operation out in each project. */
export function runJob(projects: string[], job: Job, flags: Flags, session: Session): Promise<number> {
  const { exitCodeOf = exitCodeOfUpdate, sumUp = sumUpUpdate } = job;
  if (projects.length > 1 && flags.saveAnswers !== undefined)
    throw usageError('--save-answers holds the answers of one project, and several are named.');
  return inEachProject(projects, flags, session, async (project) => {
    const outcome = await runOne(project, job, flags, session);
    return { exitCode: exitCodeOf(outcome), summary: sumUp(outcome), json: { ...outcome, ...job.more?.() } };
  });
}

/** With several projects, it goes on past one that fails, and ends with a table. */
export async function inEachProject(
  projects: string[],
  { recursive }: Flags,
  { output, reporter }: Session,
  work: (project: string) => Promise<{ exitCode: number; summary: string; json: object }>,
): Promise<number> {
  if (projects.length === 1 && !recursive) {
    const { exitCode, json } = await work(projects[0] as string);
    output.json({ ok: exitCode === 0, ...json });
    return exitCode;
  }
  const rows: { project: string; exitCode: number; summary: string; json: object }[] = [];
  for (const project of projects) {
    output.say(['bold', `${rows.length > 0 ? '\n' : ''}${project}`]);
    try {
      const row = await work(project);
      rows.push({ project, ...row, json: { ...row.json, warnings: [...reporter.warnings] } });
    } catch (thrown) {
      const error = toSetupError(thrown);
      if (error.kind === 'cancelled') throw error;
      output.explain(error);
      const json = { ...structuredClone(error.outcome), error: describeError(error, reporter.secrets) };
      rows.push({ project, exitCode: error.exitCode, summary: `failed: ${error.message}`, json });
    }
    reporter.warnings.length = 0;
  }
  const width = Math.max(...projects.map((project) => project.length));
  output.say();
  for (const { project, exitCode, summary } of rows) {
    const spans: Span[] = [
      `${project.padEnd(width)}  `,
      [exitCode === 0 ? 'green' : exitCode === 4 ? 'yellow' : 'red', summary],
    ];
    if (exitCode === 0) output.say(...spans);
    else output.show(...spans);
  }
  const worst = EXIT_CODE_ORDER.find((code) => rows.some(({ exitCode }) => exitCode === code)) ?? 0;
  output.json({
    ok: worst === 0,
    projects: rows.map(({ project, exitCode, json }) => ({ project, ok: exitCode === 0, exitCode, ...json })),
  });
  return worst;
}
