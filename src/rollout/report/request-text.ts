import { quoteCommand } from '../../base/escaping.js';
import { count } from '../../base/wording.js';
import { changesDisk } from '../../tree/changes.js';
import type { Request, RequestText } from '../forge/forge.js';
import { conflictsIn, type ProjectFile, type ProjectResult, pathIn } from '../results.js';
import { code, list } from './markdown.js';

/** What our part of a request's text was written for. It stands in a comment at its end. */
export interface Note {
  state: string;
  commit: string;
  hasConflicts: boolean;
}

export interface Story extends Note {
  configName: string;
  branch: string;
  /** As the update finds the default branch. */
  projects: ProjectResult[];
  /** As the rollout's branch is now. */
  onBranch: ProjectResult[];
  hasOthersWork: boolean;
}

const START = '<!-- projectsetup -->';
const OUR_PART = /^.*<!-- projectsetup -->[\s\S]*?^<!-- projectsetup: (\w+) (\w+) (clean|conflicts) -->/m;
const OUR_TITLE = /^(Conflicts: )?Update from \S+( \([\da-f]{7}\))?$/;

export function noteIn({ body }: Request): Note | undefined {
  const [, state, commit = '', kind] = OUR_PART.exec(body) ?? [];
  return state ? { state, commit, hasConflicts: kind === 'conflicts' } : undefined;
}

export function subjectOf(branch: string, projects: ProjectResult[]): string {
  const [only, another] = new Set(projects.filter(({ hasChanges }) => hasChanges).map(({ to }) => to));
  return `Update from ${branch.replace('projectsetup/', '')}${only && !another ? ` (${only.slice(0, 7)})` : ''}`;
}

/** What people have written in `earlier` stays: text around ours, a title of their own, and a draft that they made. */
export function requestText(story: Story, longestBody: number, earlier?: Request): RequestText {
  const { state, commit, hasConflicts } = story;
  const theirs = othersTextIn(earlier);
  const end = `\n\n<!-- projectsetup: ${state} ${commit} ${hasConflicts ? 'conflicts' : 'clean'} -->${theirs}`;
  const room = longestBody - Buffer.byteLength(end);
  let ours = '';
  for (const most of [200, 30, 5, 0]) {
    ours = sectionsOf(story, most).filter(Boolean).join('\n\n');
    if (Buffer.byteLength(ours) <= room) break;
    ours = ours.split('\n')[0] as string;
  }
  const title =
    earlier && !OUR_TITLE.test(earlier.title)
      ? earlier.title.replace(/^Conflicts: /, '')
      : subjectOf(story.branch, story.projects);
  const isTheirDraft = earlier?.draft === true && noteIn(earlier)?.hasConflicts !== true;
  return { title: hasConflicts ? `Conflicts: ${title}` : title, body: ours + end, draft: hasConflicts || isTheirDraft };
}

export function obsoleteText(earlier: Request): RequestText {
  const ours = `The default branch needs no update any more, so projectsetup has closed this. ${START}\n\n<!-- projectsetup: obsolete 0 clean -->`;
  return { title: earlier.title, draft: earlier.draft, body: ours + othersTextIn(earlier) };
}

function othersTextIn(request: Request | undefined): string {
  const text = request?.body.replace(OUR_PART, '').trim();
  return text ? `\n\n${text}` : '';
}

function sectionsOf(story: Story, most: number): string[] {
  const { projects, onBranch, configName, hasConflicts, hasOthersWork } = story;
  const each = (items: (project: ProjectResult) => string[], among = projects): string[] => [
    ...new Set(among.flatMap(items)),
  ];
  const where = ({ path }: ProjectResult): string => (projects.length > 1 || path !== '.' ? ` (in ${code(path)})` : '');
  const section = (title: string, items: string[], lead = ''): string =>
    items.length > 0 ? `### ${title}\n\n${lead && `${lead}\n\n`}${list(items, most)}` : '';
  const files = (wanted: (file: ProjectFile) => boolean) => (project: ProjectResult) =>
    project.files.filter(wanted).map((file) => describeFile(file, project));
  const both = [...projects, ...onBranch];
  const about = `This brings in the changes of the config ${code(configName)}.`;
  return [
    ...(hasConflicts ? conflictSections(story, most, about) : [`${about} ${START}`]),
    section(
      'Left out, as it needs answers',
      each(
        (project) =>
          project.unanswered.map(({ question, flag }) => `${code(question)}${where(project)}: ${code(flag)}`),
        onBranch,
      ),
      'Run `projectsetup update` there, and it asks:',
    ),
    section(
      'New questions',
      each((project) =>
        project.defaults.map(
          ({ name, value }) =>
            `${code(name)} ${hasOthersWork ? 'has the answer' : 'took its default,'} ${code(JSON.stringify(value))}${where(project)}`,
        ),
      ),
      'To choose otherwise, run `projectsetup update --ask` on this branch.',
    ),
    section(
      'To check',
      each((project) => project.warnings.map((warning) => code(warning) + where(project)), both),
    ),
    section(
      "The config's commits",
      each(({ commits }) => commits.map(({ commit, subject }) => `${code(commit.slice(0, 7))} ${code(subject)}`)),
    ),
    section('What changed', each(files((file) => changesDisk(file) && file.status !== 'conflict'))),
    section('What was kept', each(files((file) => !changesDisk(file)))),
    section(
      'Migrations',
      each((project) => project.migrations.map((id) => code(id) + where(project))),
    ),
    section(
      'Commands',
      each((project) => project.commands.map(({ args }) => code(quoteCommand(args)) + where(project))),
    ),
    section(
      'New choices, not taken',
      each((project) => project.offered.map((route) => code(`projectsetup add ${route}`) + where(project))),
    ),
    '---',
    hasOthersWork
      ? "This branch holds other people's commits, so projectsetup only adds on top of it."
      : 'You can push to this branch: projectsetup then only adds on top. Close this request to skip the update until the config changes again.',
  ];
}

function conflictSections({ projects, branch }: Story, most: number, about: string): string[] {
  const stuck = projects.filter(({ status }) => status === 'conflict');
  const conflicts = stuck.flatMap((project) => conflictsIn(project).map((file) => describeFile(file, project)));
  const due = stuck.flatMap((project) => project.due.map(code));
  const folders = stuck.some(({ path }) => path !== '.')
    ? `In each of these: ${stuck
        .slice(0, most + 1)
        .map(({ path }) => code(path))
        .join(', ')}`
    : "In the repository's root";
  return [
    `## Do not merge yet: conflicts in ${count(conflicts.length, 'file')} ${START}`,
    list([...conflicts, ...stuck.flatMap(({ error }) => (error ? code(error.message) : []))], most),
    `${about} \`projectsetup check\` fails until the conflicts are settled:`,
    [
      `1. ${code(`git fetch && git switch ${branch}`)}`,
      `2. ${folders}, run \`projectsetup resolve\`. It goes through each clash; \`--mine\` or \`--theirs\` takes one side of all.`,
      '3. Commit, push, and mark this request as ready.',
    ].join('\n'),
    due.length > 0 ? `Resolving also runs what the conflicts hold back:\n\n${list(due, most)}` : '',
  ];
}

export function describeFile(
  { path, status, reason, from, decisions = [] }: ProjectFile,
  project: ProjectResult,
): string {
  const notes = [...(from ? [`from ${from}`] : []), ...(reason ? [reason] : []), ...decisions];
  return `${code(pathIn(project, path))}${status === 'conflict' || status === 'kept' ? '' : ` ${status}`}${notes.length > 0 ? `: ${notes.map(code).join(', ')}` : ''}`;
}
