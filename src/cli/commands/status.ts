import { Project } from '../../apply/project.js';
import { ProjectView } from '../../apply/project-view.js';
import { groupBy } from '../../base/objects.js';
import { count } from '../../base/wording.js';
import { type ConfigState, type FileState, type Status, statusOf, withDiffs } from '../../operations/status.js';
import type { Flags } from '../flags.js';
import type { Colour, Output } from '../output.js';
import { inEachProject } from '../run-job.js';
import type { Session } from '../session.js';
import { commandIn, diffColour, printPin } from '../summary.js';
import { nameOfConflict } from '../update-report.js';
import { namedProjects } from '../which-projects.js';

const COLOURS: Record<FileState['status'], Colour> = {
  conflict: 'red',
  edited: 'cyan',
  deleted: 'yellow',
  moved: 'cyan',
  ignored: 'dim',
};

export async function run(folders: string[], flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  const options = flags.diff && (await (await import('../update-options.js')).updateOptionsFrom(flags, session));
  return inEachProject(namedProjects(folders, flags, session), flags, session, async (folder) => {
    const project = new ProjectView(new Project(folder));
    const plain = statusOf(project, reporter);
    const status = options ? await withDiffs(plain, project, options, reporter) : plain;
    print(status, output);
    return { exitCode: 0, summary: sumUp(status), json: status };
  });
}

function sumUp({ files, due }: Status): string {
  const parts = [...groupBy(files, ({ status }) => status)].map(
    ([status, { length }]) => `${length} ${status === 'conflict' ? 'in conflict' : status}`,
  );
  return [...parts, ...(due.length > 0 ? [`${count(due.length, 'step')} due`] : [])].join(', ') || 'none edited';
}

function printConfig({ source, select, answers, secrets, ignored }: ConfigState, output: Output): void {
  const list = (title: string, lines: string[]): void => {
    for (const [index, line] of lines.entries()) output.show(['bold', (index === 0 ? title : '').padEnd(10)], line);
  };
  const { url, dir, subdir, ref, commit } = source;
  list('Config', [`${url ?? dir}${subdir ? `, in ${subdir}` : ''}`]);
  list('Follows', [
    url === undefined ? 'that folder, as it is on disk' : ref && ref !== 'HEAD' ? ref : 'the default branch',
  ]);
  list('Commit', commit ? [commit.slice(0, 7)] : []);
  list('Choices', select);
  const given = Object.entries(answers).map(([name, value]) => `${name} = ${JSON.stringify(value)}`);
  list('Answers', [...given, ...secrets.map((name) => `${name} (a secret, not recorded)`)]);
  list('Ignores', ignored);
}

function print(status: Status, output: Output): void {
  const { configs, files, due, target } = status;
  for (const config of configs) {
    printConfig(config, output);
    printPin(config, output, configs.length > 1);
    output.show();
  }
  for (const file of files) {
    const notes = [file.from && `from ${file.from}`, nameOfConflict(file)].filter(Boolean).join('; ');
    output.show('  ', [COLOURS[file.status], file.status.padEnd(12)], file.path, ['dim', notes && `  (${notes})`]);
  }
  for (const { label } of due) output.show('  ', ['yellow', 'due'.padEnd(12)], label);
  for (const { diff } of files) if (diff) output.content(`\n${diff}`, diffColour);
  const managed = configs.reduce((sum, config) => sum + config.managed, 0);
  output.say(
    `${files.length + due.length > 0 ? '\n' : ''}${count(managed, 'file')} from the config: ${sumUp(status)}.`,
  );
  const has = (wanted: FileState['status']): boolean => files.some((file) => file.status === wanted);
  if (has('conflict')) output.say(`Next: ${commandIn(target, 'resolve')}`);
  else if (due.length > 0) output.say(`Next: ${commandIn(target, 'update')}`, ['dim', '   (runs what is due)']);
  else if (has('deleted'))
    output.say([
      'dim',
      '"projectsetup restore <path>" brings a file back. One that you moved is found by the next update that changes it.',
    ]);
}
