import { describe, expect, test } from 'vitest';
import { oneTask, sandbox } from '../support/sandbox.js';

const BODY = "{ tasks: [{ key: 'a', name: 'A', entry: 'hook' }], routes: { allOf: [{ key: 'a' }] } }";
const HOOK = "defineTask({ run({ files }) { files.write('a.txt', 'ran'); } })";
const esm = (name, body) => `import { ${name} } from 'projectsetup';\nexport default ${body};`;
const commonJs = (name, body) => `const { ${name} } = require('projectsetup');\nmodule.exports = ${body};`;
const typed = (name, body) =>
  `enum Unused { A }\nconst n: number = await Promise.resolve(Unused.A);\n${esm(name, body)}`;

describe.each(['module', 'commonjs'])('under "type": "%s"', (type) => {
  test.each([
    ['ts', typed],
    ['mts', typed],
    ['mjs', esm],
    ['js', esm],
    ['js', commonJs],
    ['cjs', commonJs],
  ])('a .%s config and entry load with nothing installed', async (ending, wrap) => {
    const box = sandbox();
    box.write('cfg', {
      'package.json': JSON.stringify({ type }),
      [`setup.config.${ending}`]: wrap('defineConfig', `defineConfig(${BODY})`),
      [`hook.${ending}`]: wrap('defineTask', HOOK),
    });
    await box.ok('--dir cfg app');
    expect(box.files()).toEqual({ 'a.txt': 'ran' });
  });
});

test('modules import each other, JSON and Node, and know where they are', async () => {
  const box = sandbox();
  box.config(oneTask({ entry: 'hook.ts' }), {
    'hook.ts': `import fs, { readFileSync } from 'node:fs';
      import { createRequire } from 'node:module';
      import data from './data.json' with { type: 'json' };
      import old from './old.cjs';
      import { word } from './lib/word.js';
      const require = createRequire(import.meta.url);
      export const run = ({ files }) => files.write('a.txt', [word, data.n, old(), require('./data.json').n,
        readFileSync(new URL('./note.txt', import.meta.url)), typeof fs.rmSync, 'import.meta.env'].join());`,
    'lib/word.ts': "export const word: string = 'typed';",
    'old.cjs': "sloppy = 'old'; module.exports = () => sloppy;",
    'data.json': '{ "n": 1 }',
    'note.txt': 'note',
  });
  await box.ok('--dir cfg app');
  expect(box.read('app/a.txt')).toBe('typed,1,old,1,note,function,import.meta.env');
});

test('a module that awaits is finished for all who import it, and a cycle does not hang', async () => {
  const box = sandbox();
  box.config(oneTask({ entry: 'hook.mjs' }), {
    'hook.mjs':
      "export const run = async ({ files }) => files.write('a', String((await Promise.all([import('./a.mjs'), import('./b.mjs?v=1')])).map((m) => m.seen)));",
    'a.mjs': "import { v } from './slow.mjs'; export const seen = v;",
    'b.mjs': "import { v } from './slow.mjs'; export const seen = v;",
    'slow.mjs': "import './a.mjs'; await new Promise((done) => setTimeout(done, 20)); export const v = 42;",
  });
  await box.ok('--dir cfg app');
  expect(box.read('app/a')).toBe('42,42');
});

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const SAVED_AS = {
  'a BOM': (text) => `\ufeff${text}`,
  'UTF-16': utf16,
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
};

test.each(Object.keys(SAVED_AS))(
  'configs and answers files with %s, comments and trailing commas read as clean ones',
  async (form) => {
    const json = `// ours\n{ "questions": [{ "name": "v", "default": 3.10 }, { "name": "who" },],\n"routes": { "allOf": [{ "key": "a" }] },
    "tasks": [{ "key": "a", "name": "A", "actions": [{ "type": "write", "to": "a.txt", "content": "{{ v }} {{ who }}\\n" }] }], }`;
    const yaml = `# ours\nquestions: [{ name: v, default: 3.10 }, { name: who }]\nroutes: { allOf: [{ key: a }] }\ntasks:
  - key: a\n    name: A\n    actions:\n      - type: write\n        to: a.txt\n        content: |\n          {{ v }} {{ who }}\n`;
    const answers = { json: '/* mine */\n{ "answers": { "who": "Zoë", }, }\n', yaml: '# mine\nanswers:\n  who: Zoë\n' };
    for (const [ending, text] of Object.entries({ json, yaml })) {
      const box = sandbox();
      box.write('.', {
        [`cfg/setup.config.${ending}`]: SAVED_AS[form](text),
        [`a.${ending}`]: SAVED_AS[form](answers[ending]),
      });
      await box.ok(`--dir cfg app --yes --answers a.${ending}`);
      expect(box.read('app/a.txt')).toBe('3.10 Zoë\n');
    }
  },
);

test('what lies in the working folder has no effect', async () => {
  const box = sandbox();
  box.config(oneTask({}));
  box.write('.', { 'package.json': '{ broken', '.config/config.js': "require('fs').writeFileSync('hit', '')" });
  await box.ok('--dir cfg app');
  expect(box.exists('hit')).toBe(false);
});

test('all problems are reported at once, each with its place and the nearest name', async () => {
  const box = sandbox();
  const tasks = [
    { key: 'lint', name: 'Lint', entry: 'tasks/lnit.js', requires: ['test'] },
    {
      key: 'test',
      name: 'Test',
      requires: ['lint'],
      template: 'template',
      questions: [{ name: 'a', type: 'confrim', when: 'a &&' }],
    },
    { key: 'twice', name: 'One' },
    { key: 'twice', actions: [{ type: 'wirte' }, { type: 'write', too: 'a', content: true }] },
  ];
  box.config(
    { tasks, intor: '', routes: { oneOf: [{ key: 'lintt' }], manyOf: [] } },
    { 'tasks/lint.js': '', templates: {} },
  );
  const { code, error } = await box.json('--dir cfg app');
  expect(code).toBe(2);
  expect(error.details).toEqual([
    'tasks[3].name: is missing; give text.',
    'unknown field "intor". Did you mean "intro"?',
    'tasks[3].key: duplicate key "twice". Each task needs its own.',
    'tasks[0] ("lint").entry: there is no file "tasks/lnit.js". Did you mean "tasks/lint.js"?',
    'tasks[1] ("test").questions[0].type: unknown type "confrim". Did you mean "confirm"?',
    expect.stringContaining('questions[0].when: "a &&" is not a JavaScript expression'),
    'tasks[1] ("test").template: there is no "template" in the config. Did you mean "templates"?',
    'tasks[3] ("twice").actions[0].type: unknown action "wirte". Did you mean "write"?',
    'tasks[3] ("twice").actions[1].to: is missing; give text.',
    'tasks[3] ("twice").actions[1].content: must be text or a function.',
    'tasks[3] ("twice").actions[1]: unknown field "too". Did you mean "to"?',
    'tasks: "requires" forms a cycle: lint -> test -> lint.',
    'routes: has oneOf and manyOf. A node takes only one; nest the other.',
    'routes.oneOf[0].key: no task has the key "lintt". Did you mean "lint"?',
  ]);
});

test.each([
  ['setup.config.js', '', 'setup.config.js is empty'],
  ['setup.config.yaml', '# nothing\n', 'setup.config.yaml is empty'],
  ['setup.config.js', "\nrequire('fs').readFileSync('/no/such/file');", '(setup.config.js:2): ENOENT'],
  ['setup.config.ts', 'const a = 1;\n\nexport default {a b}', 'setup.config.ts:3: Unexpected token'],
  ['setup.config.js', "require('left-pad');", 'Add it to "dependencies"'],
  ['setup.config.json', '{\n"tasks": [}', 'setup.config.json:2: not valid JSON'],
  ['setup.config.json', '{ "engines": { "projectsetup": ">=99" }, "newField": 1 }', 'needs projectsetup >=99'],
  [
    'setup.config.js',
    "const r = { oneOf: [{ key: 'a' }] }; r.oneOf[0].routes = r; module.exports = { tasks: [{ key: 'a', name: 'A' }], routes: r };",
    'is a cycle',
  ],
  ['setup.config.YAML', '', 'Is setup.config.YAML meant to be setup.config.yaml?'],
  ['setup.config.yaml', 'tasks:\u00a0[]\nroutes: {}', 'no-break space'],
  ['setup.config.yaml', 'tasks: []', 'routes: is missing; give an object.'],
  [
    'setup.config.yaml',
    'tasks: []\nintro: {{ setup.folder }}',
    'setup.config.yaml:2: a value that starts with "{{" needs quotes',
  ],
  ['README.md', '', 'There is no config in'],
])('%s holding %j says: %s', async (file, text, message) => {
  const box = sandbox();
  box.write('cfg', { [file]: text });
  expect(await box.run('--dir cfg app')).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test('a config that throws runs only once', async () => {
  const box = sandbox();
  box.config("console.error('evaluated'); throw new Error('no');");
  expect((await box.run('--dir cfg app')).stderr.match(/evaluated/g)).toHaveLength(1);
});
