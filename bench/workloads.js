// The same work for every tool: templates of 2 KB with three substitutions each, a condition around every one, ten to a folder.
import fs from 'node:fs';
import { join } from 'node:path';
import { run, work, write } from './measure.js';

const VALUES = { name: 'shop', author: 'someone', licence: 'MIT' };
const pathOf = (index) => `src/part${Math.floor(index / 10)}/file${index}.txt`;

/** Every template differs, and in EJS also its conditions do, so no tool can compile one and reuse it. */
export function textOf(index, tag = (name) => VALUES[name]) {
  const filler = (part) =>
    Array.from(
      { length: 11 },
      (_, line) => `Line ${line} of part ${part} in file ${index}: some ordinary text to copy.\n`,
    ).join('');
  return Object.keys(VALUES)
    .map((name, part) => `${name}: ${tag(name, index)}\n${filler(part)}`)
    .join('');
}

export function tree(size, prefix, tag, { suffix = '', header = () => '' } = {}) {
  return Object.fromEntries(
    Array.from({ length: size }, (_, index) => [
      `${prefix}${pathOf(index)}${suffix}`,
      header(pathOf(index)) + textOf(index, tag),
    ]),
  );
}

export function checkOutput(folder, size) {
  for (let index = 0; index < size; index++) {
    if (fs.readFileSync(join(folder, pathOf(index)), 'utf8') !== textOf(index))
      throw new Error(`${folder}/${pathOf(index)} is wrong.`);
  }
}

export const ejsTag = (name, index) => `<% if (${name} !== 'v${index}') { %><%= ${name} %><% } else { %>none<% } %>`;
const QUESTIONS = Object.entries(VALUES).map(([name, value]) => ({ name, message: name, default: value }));
const CONFIG = {
  questions: QUESTIONS,
  tasks: [{ key: 'a', name: 'A', template: 't' }],
  routes: { allOf: [{ key: 'a' }] },
};

export function ourConfig(size, name = 'js') {
  const file =
    name === 'ts'
      ? {
          'setup.config.ts': `import { defineConfig } from 'projectsetup';\nexport default defineConfig(${JSON.stringify(CONFIG)});`,
        }
      : { 'setup.config.js': `module.exports = ${JSON.stringify(CONFIG)};` };
  return write(join(work, `ours-${name}-${size}`), { ...file, ...tree(size, 't/', ejsTag, { suffix: '.ejs' }) });
}

export function oldConfig(size) {
  return write(join(work, `old-${size}`), {
    'projectsetup.config.js':
      "module.exports = { tasks: [{ key: 'a', name: 'A', entry: 'task.js' }], routes: { message: 'First question', oneOf: [{ key: 'a' }] } };",
    'task.js': `exports.run = ({ generator, dir }) => generator.fs.copyTpl(dir + '/t', generator.destinationPath(), ${JSON.stringify(VALUES)});`,
    ...tree(size, 't/', ejsTag),
  });
}

let installed = process.env.BENCH_PEERS;

/** A file of the other tools, which are installed outside the project on first use. */
function peer(path) {
  if (!installed) {
    installed = write(join(work, 'peers'), { 'package.json': '{}' });
    const packages = ['hygen@6', 'sao@1.7', 'plop@4', 'yo@4.3.1', 'generator-projectsetup@0.3.0'];
    run(['npm', 'install', '--ignore-scripts', ...packages], { cwd: installed, env: process.env });
  }
  return join(installed, 'node_modules', path);
}

export function yo(config) {
  const home = write(join(work, 'yo-home'), { '.keep': '' });
  fs.chmodSync(home, 0o777);
  return {
    command: [
      process.execPath,
      peer('yo/lib/cli.js'),
      peer('generator-projectsetup/generators/app/index.js'),
      '--no-insight',
      '--dir',
      config,
    ],
    // yo refuses to run as root.
    options: { env: { HOME: home }, ...(process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {}) },
  };
}

/** For each other tool, the command that makes `size` files in the working folder. */
export function peerCommands(size) {
  const folder = (name, files) => write(join(work, `${name}-${size}`), files);
  const flags = Object.entries(VALUES).flatMap(([name, value]) => [`--${name}`, value]);
  const flat = Object.entries(tree(size, '', ejsTag, { header: (path) => `---\nto: ${path}\n---\n` })).map(
    ([, text], index) => [`gen/new/${index}.ejs.t`, text],
  );
  const sao = folder('sao', {
    'saofile.js': `module.exports = { prompts: ${JSON.stringify(QUESTIONS)}, actions: [{ type: 'add', files: '**' }] };`,
    ...tree(size, 'template/', ejsTag),
  });
  const plop = folder('plop', {
    'plopfile.cjs': `module.exports = (plop) => plop.setGenerator('gen', { prompts: ${JSON.stringify(QUESTIONS.map((each) => ({ ...each, type: 'input' })))},
      actions: [{ type: 'addMany', destination: process.cwd(), base: 'templates', templateFiles: 'templates/**' }] });`,
    ...tree(size, 'templates/', (name) => `{{#if ${name}}}{{ ${name} }}{{else}}none{{/if}}`),
  });
  const cookiecutter = folder('cookiecutter', {
    'cookiecutter.json': JSON.stringify({ folder: 'src', ...VALUES }),
    ...Object.fromEntries(
      Object.entries(
        tree(size, '', (name) => `{% if cookiecutter.${name} %}{{ cookiecutter.${name} }}{% else %}none{% endif %}`),
      ).map(([path, text]) => [path.replace('src', '{{cookiecutter.folder}}'), text]),
    ),
  });
  const home = { HOME: join(work, 'peer-home') };
  const hasCookiecutter = process.env.PATH.split(':').some((path) => fs.existsSync(join(path, 'cookiecutter')));
  return {
    'hygen 6': [
      [process.execPath, peer('hygen/dist/bin.js'), 'gen', 'new', ...flags],
      { HYGEN_TMPLS: folder('hygen', Object.fromEntries(flat)) },
    ],
    'SAO 1.7': [[process.execPath, peer('sao/bin/cli.js'), sao, '.', '--yes'], home],
    ...(hasCookiecutter ? { cookiecutter: [['cookiecutter', '--no-input', cookiecutter], home] } : {}),
    'plop 4': [
      [
        process.execPath,
        peer('plop/bin/plop.js'),
        '--plopfile',
        join(plop, 'plopfile.cjs'),
        'gen',
        ...Object.values(VALUES),
      ],
      home,
    ],
  };
}
