import { join } from 'node:path';
import { inspect, realPath, uniqueName } from '../../base/disk.js';
import { failure, usageError } from '../../base/errors.js';
import { RECORD_FILE } from '../../base/home.js';
import { withTemporaryFolder } from '../../base/temporary.js';
import { compileExpression } from '../../config/expressions.js';
import { Facts } from '../../interview/facts.js';
import { BUILT_IN_HELPERS } from '../../interview/helpers.js';
import { Interview } from '../../interview/interview.js';
import { configIn } from '../../operations/open-config.js';
import { makePlan } from '../../plan/make-plan.js';
import type { Reporter } from '../../secrets/reporter.js';
import { EMPTY_TREE } from '../../tree/disk-tree.js';
import { type Item, itemOnDisk, modeOf, sameContent } from '../../tree/item.js';
import { asCommitted, filesInGit } from '../scratch-git.js';
import { writeItem } from '../write-item.js';
import { type Replacement, type Templates, templatesOf } from './templates.js';

const FOLDER = 'templates/base';
const TAKEN = ['setup', 'locals', 'include', 'quote', ...Object.keys(BUILT_IN_HELPERS)];

/** The project's tracked files, as they are on disk. */
export async function readProject(folder: string, reporter: Reporter): Promise<Map<string, Item>> {
  if (!inspect(folder)?.isDirectory())
    throw usageError(`There is no project at ${folder}.`, { hint: '--from takes a folder. Clone a repository first.' });
  const project = new Map<string, Item>();
  for (const path of await withTemporaryFolder(async (scratch) => filesInGit(folder, false, scratch))) {
    const stats = inspect(join(folder, path));
    if (stats?.isDirectory()) reporter.log('warn', `${path} is a repository of its own, and is left out.`);
    else if (stats && path !== RECORD_FILE) project.set(path, itemOnDisk(join(folder, path), stats));
  }
  if (project.size === 0) throw usageError(`${folder} has no files that git tracks.`);
  return project;
}

export function checkValues(values: [string, string][]): void {
  for (const [name, value] of values) {
    if (!/^[a-z][a-z\d_]*$/i.test(name) || TAKEN.includes(name) || !isExpression(`{ ${name} }`) || !isExpression(name))
      throw usageError(`"${name}" cannot be the name of a question here.`, {
        hint: 'Use one word, such as name or projectName.',
      });
    if (value.trim() === '') throw usageError(`--set ${name} needs the value as the project has it.`);
    const twin = values.find((other) => other[1] === value)?.[0];
    if (twin !== name)
      throw usageError(`"${twin}" and "${name}" have the same value, so there is no telling which stands where.`);
  }
}

function isExpression(text: string): boolean {
  try {
    return Boolean(compileExpression(text));
  } catch {
    return false;
  }
}

/** The files of a config that, once committed, gives `project` back byte for byte. It throws rather than give any other. */
export async function configFrom(
  project: Map<string, Item>,
  values: [string, string][],
  reporter: Reporter,
): Promise<{ files: Map<string, Item>; replacements: Replacement[] }> {
  // Where the project has a value in a form that escaping would change, that file is tried again without.
  for (let unescaped = new Set<string>(); ; ) {
    const templates = templatesOf(project, values, unescaped);
    const files = new Map([
      ...ownFiles(templates, values),
      ...[...templates.files].map(([path, item]): [string, Item] => [`${FOLDER}/${path}`, item]),
    ]);
    const unlike = await withTemporaryFolder((scratch) => differencesFrom(project, files, realPath(scratch), reporter));
    if (unlike.length === 0) return { files, replacements: templates.replacements };
    if (unescaped.size > 0) {
      throw failure('The config would not give these files back as they are, so nothing was written:', {
        details: unlike.slice(0, 20),
        hint: 'Try without the value that stands in them, or take them out of git for now and add them to the templates by hand.',
      });
    }
    unescaped = new Set(unlike);
  }
}

function ownFiles({ raw, links, inNames, inCode, inKeys }: Templates, values: [string, string][]): [string, Item][] {
  const literal = (text: string): string =>
    `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
  const questions = values.map(([name, value]) => {
    const message = BUILT_IN_HELPERS.titleCase(name).replace(/ ./g, (start) => start.toLowerCase());
    const uses = [
      { where: 'file names', refused: inNames.has(name) ? '<>:"|?*\\\\/' : '' },
      { where: 'code', refused: inCode.has(name) || inKeys.has(name) ? '\'"`<>{}#&;|$()\\\\' : '' },
      { where: 'TOML keys', refused: inKeys.has(name) ? ' @.:,=\\/' : '' },
    ].filter(({ refused }) => refused && !new RegExp(`[${refused}]`).test(value));
    const limits =
      uses.length > 0
        ? `, pattern: /^[^${uses.map(({ refused }) => refused).join('')}]+$/, patternError: 'It is used in ${uses.map(({ where }) => where).join(' and ')}.'`
        : '';
    return `    { name: '${name}', message: '${message}', default: ${literal(value.replaceAll('{{', '\\{{'))}${limits} },\n`;
  });
  const actions = [
    `{ type: 'copy', from: '${FOLDER}'${raw.length > 0 ? `, raw: [${raw.map((path) => literal(path.replace(/^!/, './!'))).join(', ')}]` : ''} }`,
    ...links.map(({ path, target }) => `{ type: 'symlink', path: ${literal(path)}, target: ${literal(target)} }`),
  ];
  const config = `import { defineConfig } from 'projectsetup';

export default defineConfig({
  questions: [${questions.length > 0 ? `\n${questions.join('')}  ` : ''}],

  tasks: [
    {
      key: 'base',
      name: 'Basics',
      // Files that end in .ejs are rendered with the answers. To make a part optional, move it to a task of its own.
      actions: [${actions.length > 1 ? `\n${actions.map((action) => `        ${action},\n`).join('')}      ` : actions}],
    },
  ],

  routes: { allOf: [{ key: 'base' }] },
});
`;
  const texts = {
    'setup.config.ts': config,
    '.gitattributes': '# Templates keep their bytes, line ends included.\n/templates/** -text -ident\n',
    '.gitignore': "/node_modules/\n# Also those that an author's own settings ignore.\n!/templates/**\n",
  };
  return Object.entries(texts).map(([path, text]) => [path, { kind: 'file', content: Buffer.from(text) }]);
}

/** Commits the config, checks it out and plans it, all below `scratch`. */
async function differencesFrom(
  project: Map<string, Item>,
  files: Map<string, Item>,
  scratch: string,
  reporter: Reporter,
): Promise<string[]> {
  const written = join(scratch, uniqueName());
  for (const [path, item] of files) writeItem(join(written, path), item);
  const dir = asCommitted(written, filesInGit(written, true, scratch), scratch);
  const [quiet, target] = [reporter.silenced(), join(scratch, 'project')];
  const config = await configIn({ source: { dir }, dir }, {}, quiet);
  const interview = await new Interview(config, {
    given: { yes: true },
    facts: new Facts(target),
    reporter: quiet,
  }).conduct();
  const { plan } = await makePlan(interview, { project: target, tree: EMPTY_TREE, reporter: quiet });
  return [...new Set([...project.keys(), ...plan.files.keys()])].filter((path) => {
    const [wanted, made] = [project.get(path), plan.files.get(path)?.item];
    return !sameContent(wanted, made) || modeOf(wanted) !== modeOf(made);
  });
}
