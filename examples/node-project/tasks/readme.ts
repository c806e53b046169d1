import { markdownTable } from 'markdown-table';
import type { HookParameters } from 'projectsetup';

const PURPOSES: Record<string, string> = {
  start: 'Starts the service',
  lint: 'Finds mistakes',
  test: 'Runs the tests',
};

// This task comes late in the tree, so the staged package.json holds the scripts of all the others.
export function run({ answers, files }: HookParameters): void {
  const scripts = Object.keys(JSON.parse(files.read('package.json')).scripts ?? {});
  const rows = scripts.map((script) => [`\`npm run ${script}\``, PURPOSES[script]]);
  const commands = rows.length > 0 ? `\n${markdownTable([['Command', 'What it does'], ...rows])}\n` : '';
  files.write('README.md', `# ${answers.name}\n\n${answers.description}\n${commands}`);
}
