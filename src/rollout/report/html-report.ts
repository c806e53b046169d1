import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ErrorData } from '../../base/error-data.js';
import { escapeMarkup, printable } from '../../base/escaping.js';
import { count } from '../../base/wording.js';
import { shortNameOf } from '../addresses.js';
import {
  type Clash,
  exitCodeOf,
  type ProjectFile,
  type ProjectResult,
  type RepositoryResult,
  type RolloutResult,
} from '../results.js';
import { behindOf, gistOf, MEANINGS, notesOf, projectNamesOf, tallyOf, titleOf } from './summary.js';

class Markup {
  constructor(readonly text: string) {}
}

/** Escapes every value that is not itself from here. */
function html(strings: TemplateStringsArray, ...values: unknown[]): Markup {
  const textOf = (value: unknown): string => {
    if (Array.isArray(value)) return value.map(textOf).join('');
    return value instanceof Markup
      ? value.text
      : value === false || value === undefined
        ? ''
        : escapeMarkup(printable(String(value)));
  };
  return new Markup(strings.map((string, index) => string + textOf(values[index])).join(''));
}

/** One page that loads nothing and runs no script. */
export function htmlReport(result: RolloutResult, now = new Date()): string {
  const { config, branch, dryRun, repositories, clashes } = result;
  const tally = tallyOf(repositories);
  const furthest = repositories.reduce((most, { projects }) => Math.max(most, behindOf(projects) ?? 0), 1);
  const gravestFirst = tally.flatMap(([status]) => repositories.filter((each) => each.status === status));
  const filters = tally.map(
    ([status]) => `body:has(#${status}:checked) .repository:not(.${status}) { display: none; }`,
  );
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${titleOf(result)}: ${config}</title>
<style>${new Markup(readFileSync(join(import.meta.dirname, 'report.css'), 'utf8') + filters.join('\n'))}</style>
</head>
<body>
<header>
<p class="kind">${titleOf(result)} · ${now.toISOString().slice(0, 16).replace('T', ' ')} UTC</p>
<h1>${headlineOf(result)}</h1>
<p class="muted"><code>${config}</code> · ${dryRun ? 'Nothing was pushed.' : html`Branch <code>${branch}</code>`}</p>
</header>
<main>
<div class="bar" aria-hidden="true">${tally.map(([status, amount]) => html`<span class="${status}" style="flex: ${amount}"></span>`)}</div>
<div class="tiles" role="radiogroup" aria-label="Show repositories by status">
<label><input type="radio" name="show" checked><b>${repositories.length}</b> all<small>Every repository</small></label>
${tally.map(([status, amount]) => html`<label class="${status}"><input type="radio" name="show" id="${status}"><b>${amount}</b> ${status}<small>${MEANINGS[status]}</small></label>`)}
</div>
${clashes.length > 0 && html`<h2>Clashes, by file</h2><div class="card">${clashes.map(clashOf)}</div>`}
<h2>Repositories</h2>
<div class="card">${gravestFirst.map((each) => repositoryOf(each, furthest))}</div>
</main>
</body>
</html>
`.text;
}

function headlineOf({ repositories, dryRun }: RolloutResult): string {
  const following = repositories.filter(({ status }) => status !== 'not-following');
  const stuck = following.filter(({ status }) => exitCodeOf(status) !== 0).length;
  const of = (amount: number): string =>
    `${amount} of ${following.length} ${following.length === 1 ? 'repository' : 'repositories'}`;
  if (following.length === 0) return 'No repository follows this config';
  if (stuck > 0) return `${of(stuck)} ${dryRun ? 'would need' : stuck === 1 ? 'needs' : 'need'} a person`;
  const clean = following.filter(({ status }) => status === 'clean').length;
  return clean > 0 ? `${of(clean)} ${dryRun ? 'would update' : 'updated'} cleanly` : 'Nothing to update';
}

function clashOf(clash: Clash, index: number): Markup {
  const { path, projects, lines } = clash;
  const wanted = lines
    .slice(0, 5)
    .map(({ text, count: amount }) =>
      text
        ? html`<p class="muted">In ${count(amount, 'project')}, the config wants:</p><pre>${text}</pre>`
        : html`<p class="muted">In ${count(amount, 'project')}, the config removes lines that were edited.</p>`,
    );
  const names = projectNamesOf(clash).map((name) => html`<li>${name}</li>`);
  return html`<details class="clash conflict"${index < 3 && html` open`}><summary><code>${path}</code><span class="badge">${count(projects.length, 'project')}</span></summary><div class="body">${wanted}<ul class="names">${names}</ul></div></details>\n`;
}

function repositoryOf(result: RepositoryResult, furthest: number): Markup {
  const { repository, status, projects, request, error, reason } = result;
  const behind = behindOf(projects);
  const label = request && `${request.draft ? 'Draft' : 'Request'} ${request.number}`;
  return html`<div class="repository ${status}"><details><summary>
<span class="name">${shortNameOf(repository)}</span><span class="badge">${status}</span>
<span class="behind">${Boolean(behind) && html`<i style="width: ${Math.ceil((40 * (behind ?? 0)) / furthest)}px"></i>${behind} behind`}</span>
<span class="gist">${gistOf(result)}</span>
</summary><div class="body"><p class="muted"><code>${repository}</code> ${reason}</p>${error && errorOf(error)}${projects.map((project) => projectOf(project, error))}</div></details>
${request && /^https?:\/\//.test(request.url) && html`<a href="${request.url}" rel="noreferrer">${label}</a>`}</div>\n`;
}

function errorOf({ message, details, hint }: ErrorData): Markup {
  return html`<pre class="error">${[message, ...details, hint ?? ''].join('\n').trim()}</pre>`;
}

function projectOf(project: ProjectResult, shownError: ErrorData | undefined): Markup {
  const { path, status, from, to, behind, commits, files, error } = project;
  const notes = notesOf(project).map(([label, text]) => html`<dt>${label}</dt><dd>${text}</dd>`);
  const log = commits.map(({ commit, subject }) => html`<li><code>${commit.slice(0, 7)}</code> ${subject}</li>`);
  return html`<section class="${status}">
${path !== '.' && html`<h3><code>${path}</code><span class="badge">${status}</span></h3>`}
${error && error.message !== shownError?.message && errorOf(error)}
${notes.length > 0 && html`<dl>${notes}</dl>`}
${log.length > 0 && html`<details class="part"><summary>${count(behind ?? log.length, 'commit')} behind: <code>${from?.slice(0, 7)}</code> to <code>${to?.slice(0, 7)}</code></summary><ul class="log">${log}</ul></details>`}
${files.map((file) => fileOf(file, files.length <= 3))}</section>`;
}

function fileOf({ path, status, reason, from, decisions = [], diff }: ProjectFile, isOpen: boolean): Markup {
  const notes = [...(from ? [`from ${from}`] : []), ...(reason ? [reason] : []), ...decisions].join('; ');
  const heading = html`<code>${path}</code> <span class="muted">${status}${notes && `: ${notes}`}</span>`;
  if (!diff) return html`<p class="part plain">${heading}</p>`;
  const kindOf = (line: string): string =>
    /^\+(<{7}|={7}|>{7})/.test(line) ? 'marker' : ({ '+': 'added', '-': 'removed', '@': 'place' }[line[0] ?? ''] ?? '');
  const lines = diff
    .replace(/^--- .*\n\+\+\+ .*\n|\n$/g, '')
    .split(/\r?\n/)
    .map((line) => html`<span class="${kindOf(line)}">${line}\n</span>`);
  return html`<details class="part"${(isOpen || status === 'conflict') && html` open`}><summary>${heading}</summary><pre class="diff">${lines}</pre></details>`;
}
