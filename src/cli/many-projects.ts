import { describeError, toSetupError } from '../base/errors.js';
import type { Outcome } from '../base/outcome.js';
import type { Span } from './output.js';
import type { Session } from './session.js';

export interface ProjectJob {
  run(project: string): Promise<Outcome>;
  print(outcome: Outcome): void;
  exitCodeOf(outcome: Outcome): number;
  /** A few words for the closing table. */
  sumUp(outcome: Outcome): string;
}

/** The gravest first. */
const EXIT_CODE_ORDER = [1, 2, 3, 4, 0];

/** Goes on past a project that fails, and ends with a table. */
export async function forEachProject(
  projects: string[],
  job: ProjectJob,
  { output, reporter }: Session,
): Promise<number> {
  if (projects.length <= 1) {
    const outcome = await job.run(projects[0] ?? '.');
    job.print(outcome);
    output.json({ ok: job.exitCodeOf(outcome) === 0, ...outcome });
    return job.exitCodeOf(outcome);
  }
  const rows: { project: string; exitCode: number; summary: string; json: object }[] = [];
  for (const project of projects) {
    output.say(['bold', `${rows.length > 0 ? '\n' : ''}${project}`]);
    try {
      const outcome = await job.run(project);
      job.print(outcome);
      rows.push({
        project,
        exitCode: job.exitCodeOf(outcome),
        summary: job.sumUp(outcome),
        json: { ...outcome, warnings: [...reporter.warnings] },
      });
    } catch (thrown) {
      const error = toSetupError(thrown);
      if (error.kind === 'cancelled') throw error;
      output.explain(error);
      rows.push({
        project,
        exitCode: error.exitCode,
        summary: `failed: ${error.message}`,
        json: { error: describeError(error, reporter.secrets) },
      });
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
