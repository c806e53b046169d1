import { count } from '../../base/wording.js';
import { shortNameOf } from '../addresses.js';
import type { Clash, ProjectResult, RepositoryResult, RolloutResult } from '../results.js';
import { block, cell, code, link, list } from './markdown.js';
import { describeFile } from './request-text.js';
import { behindOf, gistOf, notesOf, projectNamesOf, tallyOf, titleOf } from './summary.js';

/** A job's summary in GitHub Actions takes 1 MiB. */
const ROOM_FOR_DETAILS = 700_000;

export function markdownReport(result: RolloutResult): string {
  const { config, repositories, clashes, dryRun } = result;
  const tally = tallyOf(repositories).map(([status, amount]) => `**${amount}** ${status}`);
  const details: string[] = [];
  let room = ROOM_FOR_DETAILS;
  const gravestFirst = tallyOf(repositories).flatMap(([status]) =>
    repositories.filter((each) => each.status === status),
  );
  for (const text of gravestFirst.map(detailsOf).filter(Boolean)) {
    room -= Buffer.byteLength(text);
    if (room >= 0) details.push(text);
  }
  const sections = [
    `# ${titleOf(result)}`,
    `${code(config)}: ${tally.join(', ')}.${dryRun ? ' Nothing was pushed.' : ''}`,
    ...(clashes.length > 0 ? ['## Clashes', ...clashes.slice(0, 30).flatMap(clashOf)] : []),
    '## Repositories',
    ['| Repository | Status | Behind | Request | Notes |', '|---|---|---|---|---|', ...repositories.map(rowOf)].join(
      '\n',
    ),
    ...details,
    ...(room < 0 ? ['The other details are left out for their size. The HTML report has them.'] : []),
  ];
  return `${sections.join('\n\n')}\n`;
}

function clashOf(clash: Clash): string[] {
  const { path, projects, lines } = clash;
  return [
    `### ${code(path)} in ${count(projects.length, 'project')}`,
    ...lines
      .slice(0, 3)
      .map(({ text, count: amount }) =>
        text
          ? `In ${amount}, the config wants:\n\n${block(text)}`
          : `In ${amount}, the config removes lines that were edited.`,
      ),
    list(projectNamesOf(clash).map(code), 20),
  ];
}

function rowOf(result: RepositoryResult): string {
  const { repository, status, projects, request } = result;
  const [behind, gist] = [behindOf(projects), gistOf(result)];
  const cells = [
    code(shortNameOf(repository)),
    status,
    behind ? count(behind, 'commit') : '',
    request ? link(request.draft ? 'draft' : 'request', request.url) : '',
    gist && code(gist),
  ];
  return `| ${cells.map(cell).join(' | ')} |`;
}

function detailsOf({ repository, status, projects, error: failure }: RepositoryResult): string {
  const error = failure ?? projects.find((project) => project.error)?.error;
  const parts = [
    ...(error ? [block([error.message, ...error.details, error.hint ?? ''].join('\n'))] : []),
    ...projects.flatMap(projectOf),
  ];
  return parts.length > 0 ? [`### ${code(shortNameOf(repository))}: ${status}`, ...parts].join('\n\n') : '';
}

function projectOf(project: ProjectResult): string[] {
  const { path, behind, files } = project;
  const items = [
    ...files.map(
      (file) =>
        `${describeFile(file, project)}${file.status === 'conflict' || file.status === 'kept' ? ` (${file.status})` : ''}`,
    ),
    ...notesOf(project).map(([label, text]) => `${label}: ${code(text)}`),
  ];
  const diff = files.map((file) => file.diff ?? '').join('');
  return [
    items.length > 0 && path !== '.' ? `In ${code(path)}${behind ? `, ${count(behind, 'commit')} behind` : ''}:` : '',
    list(items, 100),
    diff && `<details><summary>Diff</summary>\n\n${block(diff, 'diff')}\n\n</details>`,
  ].filter(Boolean);
}
