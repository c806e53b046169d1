// How the CPU time of merging and planning grows with ten times the work.
import { join } from 'node:path';
import { freshFolder, git, OURS, run, write } from './measure.js';

const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('');
const config = (task) => ({
  'setup.config.json': JSON.stringify({ tasks: [{ key: 'a', name: 'A', ...task }], routes: { allOf: [{ key: 'a' }] } }),
});

function cpuOf(args, cwd) {
  const { stderr } = run(['/usr/bin/time', '-f', '%U %S', ...OURS, ...args, '--quiet'], { cwd });
  const [user, system] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return (user + system) * 1000;
}

/** `filesOf` gives the files of the base, of the user and of the config's next version. */
const updating = (filesOf) => (size) => {
  const cwd = freshFolder();
  const publish = (side) => {
    write(join(cwd, 'config/t'), filesOf(size, side));
    git(join(cwd, 'config'), 'add', '--all');
    git(join(cwd, 'config'), 'commit', '--quiet', '--message=Next');
  };
  git(write(join(cwd, 'config'), config({ template: 't' })), 'init', '--quiet');
  publish('');
  run([...OURS, './config', 'app'], { cwd });
  write(join(cwd, 'app'), filesOf(size, 'user'));
  git(join(cwd, 'config'), 'rm', '-r', '--quiet', 't');
  publish('config');
  run([...OURS, 'update', 'app', '--dry-run'], { cwd });
  return cpuOf(['update', 'app'], cwd);
};

/** Each side changes every tenth value, and adds one at the end. */
const file = (name, line, wrap = (text) => text) =>
  updating((size, side) => {
    const value = (index) => (index % 10 === { user: 0, config: 1 }[side] ? side : 'base');
    return { [name]: wrap(repeat(size, (index) => line(`k${index}`, value(index))) + (side && line(side, side))) };
  });

export const GROWTH = [
  [
    'JSON list items',
    2000,
    file(
      'a.json',
      (key, value) => `,\n  { "name": "${key}", "value": "${value}" }`,
      (text) => `[${text.slice(1)}\n]\n`,
    ),
  ],
  ['YAML list items', 2000, file('a.yml', (key, value) => `- name: ${key}\n  value: ${value}\n`)],
  [
    'JSON keys',
    5000,
    file(
      'a.json',
      (key, value) => `,\n  "${key}": "${value}"`,
      (text) => `{${text.slice(1)}\n}\n`,
    ),
  ],
  ['YAML keys', 5000, file('a.yml', (key, value) => `${key}: ${value}\n`)],
  ['TOML keys', 5000, file('a.toml', (key, value) => `${key} = "${value}"\n`)],
  [
    'renamed files',
    500,
    updating((size, side) => {
      const text = (index) =>
        `${side === 'user' ? 'mine\n' : ''}shared\na ${index}\nb ${index}\nc ${index}\n${side === 'config' ? 'more\n' : ''}`;
      return Object.fromEntries(
        Array.from({ length: size }, (_, index) => [`${side === 'config' ? 'new' : 'old'}/${index}.txt`, text(index)]),
      );
    }),
  ],
  [
    'merges into one YAML file',
    1000,
    (size) => {
      const actions = Array.from({ length: size }, (_, index) => ({
        type: 'merge',
        to: 'a.yml',
        data: { jobs: { [`k${index}`]: { run: 'x' } }, list: [index] },
      }));
      return cpuOf(['--dir', write(freshFolder(), config({ actions })), 'app'], freshFolder());
    },
  ],
  [
    'injects into one file',
    1000,
    (size) => {
      const actions = Array.from({ length: size }, (_, index) => ({
        type: 'inject',
        to: 'index.js',
        before: '// end',
        content: `export * from './part${index}.js';`,
      }));
      const start = { type: 'write', to: 'index.js', content: '// start\n// end\n' };
      return cpuOf(['--dir', write(freshFolder(), config({ actions: [start, ...actions] })), 'app'], freshFolder());
    },
  ],
  [
    'tasks with questions',
    500,
    (size) => {
      const tasks = Array.from({ length: size }, (_, index) => ({
        key: `t${index}`,
        name: `Task ${index}`,
        questions: [{ name: `q${index}`, default: `{{ setup.folder }}-${index}`, when: 'true' }],
        actions: [{ type: 'write', to: `f${index}`, content: `{{ q${index} }}` }],
      }));
      const routes = { manyOf: tasks.map(({ key }) => ({ key, default: true })) };
      const folder = write(freshFolder(), { 'setup.config.json': JSON.stringify({ tasks, routes }) });
      return cpuOf(['--dir', folder, 'app', '--yes'], freshFolder());
    },
  ],
];
