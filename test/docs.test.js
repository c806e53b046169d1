import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, isWindows, ROOT, sandbox } from './support/sandbox.js';

const read = (page) => fs.readFileSync(join(ROOT, page), 'utf8');
const PAGES = [
  'README.md',
  ...fs
    .readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

// A block under "`path`:" is a file. In a console block, each line below a command must be in that command's output.
test.skipIf(isWindows).each(['writing-a-config', 'actions', 'hooks'])(
  'the examples in docs/%s.md work as shown',
  async (page) => {
    const box = sandbox();
    box.write('bin', { projectsetup: { text: `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`, mode: 0o755 } });
    const env = { PATH: `${box.path('bin')}:${box.env.PATH}` };
    let cwd = '.';
    let checked = 0;
    for (const [, path, language, body] of read(`docs/${page}.md`).matchAll(
      /^(?:`(.+)`:\n\n)?```(\w*)\n([\s\S]*?)^```/gm,
    )) {
      if (path) box.write(cwd, { [path]: body });
      for (const step of language === 'console' ? body.split(/^\$ /m).slice(1) : []) {
        const [command, ...expected] = step.trimEnd().split('\n');
        if (command.startsWith('cd ')) cwd = join(cwd, command.slice(3));
        const { all } = command.startsWith('cd ') ? {} : await box.exec('sh', ['-c', command], { cwd, env });
        for (const line of expected) expect(all, command).toContain(line);
        checked += expected.length;
      }
    }
    expect(checked).toBeGreaterThan(2);
  },
);

test('the CLI reference has the commands and options that --help has', async () => {
  const box = sandbox();
  const reference = read('docs/cli.md');
  const section = (text, title) => text.split(`${title}:\n`)[1].split('\n\n')[0];
  const rows = [...reference.split('## Options')[0].matchAll(/^\| `(.+?)` \|.*\|(.*)\|$/gm)];
  const overview = (await box.ok('--help')).stdout.split('Examples:')[0];
  const commands = overview
    .match(/(?<=^ {2}|^.{40})[a-z]+(?= +[a-z])/gm)
    .filter((word) => overview.includes(`  ${word} `));
  expect(rows.map(([, usage]) => usage.split(' ')[0]).sort()).toEqual(commands.sort());

  const everyOption = new Set();
  for (const [, usage, listed] of rows) {
    const { stdout } = await box.ok([usage.split(' ')[0], '--help']);
    expect(stdout.split('\n')[0].replace(' [options]', '')).toBe(`Usage: projectsetup ${usage}`);
    const options = section(stdout, 'Options').match(/^ {2}(-\w, )?--(?!help)[\w-]+( <\S+>)?/gm) ?? [];
    const names = options
      .map((option) => /--[\w-]+/.exec(option)[0])
      .filter((name) => !['--json', '--quiet', '--verbose'].includes(name));
    expect(listed.match(/--[\w-]+/g) ?? [], usage).toEqual(names);
    for (const option of options) everyOption.add(option.trim());
  }
  expect([...reference.matchAll(/^\| `(-.+?)` \|/gm)].map(([, option]) => option).sort()).toEqual(
    [...everyOption].sort(),
  );
});

test('links lead somewhere, and the README lists every page', () => {
  for (const page of PAGES) {
    for (const [, path, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      const headings = read(path ? join(dirname(page), path) : page).match(/^#+ .*/gm) ?? [];
      if (anchor)
        expect(
          headings.map((heading) => heading.replace(/^#+ /, '').toLowerCase().replaceAll(' ', '-')),
          page,
        ).toContain(anchor);
    }
    if (page !== 'README.md') expect(read('README.md')).toContain(`(${page})`);
  }
});
