import { execFileSync } from 'node:child_process';
import { runInNewContext } from 'node:vm';
import { parseXml } from '@rgrove/parse-xml';
import dotenv from 'dotenv';
import fc from 'fast-check';
import jsYaml from 'js-yaml';
import { parse as parseToml } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { AnswerTexts } from '../../src/interview/answer-texts.ts';
import { Printer } from '../../src/plan/printer.ts';
import { isWindows, oneTask, sandbox } from '../support/sandbox.js';

/** Prints `value` wherever `template` has a §. */
function print(path, template, answer, { value = answer, isAuthors = false } = {}) {
  const [answers, warnings] = [new AnswerTexts(), []];
  answers.note('v', answer, isAuthors);
  const printer = new Printer(path, { answers, warn: (warning) => warnings.push(warning) });
  return { text: printer.finish(template.replaceAll('§', () => printer.print(value))), warnings };
}

const yaml = (text) => jsYaml.load(text, { schema: jsYaml.CORE_SCHEMA });
const js = (text) => runInNewContext(`${text}\n;v`);
const xml = (text) => parseXml(text).root;
const csv = (text) =>
  [...text.matchAll(/"((?:""|[^"])*)"|([^,\n]+)/g)].map(([, quoted, bare]) => bare ?? quoted.replaceAll('""', '"'));
const READERS = [
  ['a.yml', 'v: § # note\nw: 1\n', (text) => yaml(text).v],
  ['a.yml', 'v: "§"\n', (text) => yaml(text).v],
  ['a.yml', "v: '§'\n", (text) => yaml(text).v],
  ['a.yml', 'v: The § app\n', (text) => yaml(text).v.slice(4, -4)],
  ['a.yml', '- §\n- b\n', (text) => yaml(text)[0]],
  ['a.yml', 'v: [a, §]\n', (text) => yaml(text).v[1]],
  ['a.yml', '§: 1\n', (text) => Object.keys(yaml(text))[0]],
  ['a.yml', 'a:\n  v: |-\n    §\n  w: 1\n', (text) => yaml(text).a.v],
  ['a.yml', '# §\nv: "§"\n', (text) => Object.values(yaml(text)).join()],
  ['a.md', '---\nv: §\n---\n# §\n', (text) => yaml(text.split('---\n')[1]).v],
  ['a.toml', '# it\'s §\nv = "§"\n', (text) => parseToml(text).v],
  ['a.toml', "v = '§'\n", (text) => parseToml(text).v],
  ['a.toml', 'v = """§"""\n', (text) => parseToml(text).v],
  ['.env', 'V=§\nW=1\n', (text) => dotenv.parse(text).V],
  ['.env.local', 'export V="§" # note\n', (text) => dotenv.parse(text).V],
  ['.env', "V='§'\n", (text) => dotenv.parse(text).V],
  ['.eslintrc', '{ "v": "§" }', (text) => JSON.parse(text).v],
  ['a.js', "// don't §\nconst r = /['\"]/, v = '§';", js],
  ['a.ts', `const v = \`\${\`'\`.slice(1)}§\`;`, js],
  ['a.mjs', '/* " */ const v = "§";', js],
  ['Directory.Build.props', '<a>§</a>', (text) => xml(text).text],
  ['a.nuspec', '<a v="§"/>', (text) => xml(text).attributes.v],
  ['a.resx', '<a><![CDATA[§]]></a>', (text) => xml(text).text],
  ['a.csv', 'a,§,c\n', (text) => csv(text)[1].replace(/^'(?=[=+@-])/, '')],
  ['a.csv', 'a,"§",c\n', (text) => csv(text)[1].replace(/^'(?=[=+@-])/, '')],
];
const AWKWARD = [
  'Issue #1',
  "O'Neil",
  'Shop: the API',
  'The "best" shop',
  'C:\\new\\table',
  'A & B <c>',
  '@acme/shop',
  '*star',
  'one\ntwo',
  '50% `off`',
  'Zoë 🎉',
];

describe.each(READERS)('in %s, as %j', (path, template, read) => {
  test('everyday answers read back, without a warning', () => {
    for (const answer of AWKWARD) {
      const { text, warnings } = print(path, template, answer);
      expect([read(text), warnings], text).toEqual([answer, []]);
    }
  });

  test('any answer reads back, or there is a warning', () => {
    const part = fc.constantFrom(...'ab \'"\\#:,&<>[]{}$`*!-=|\n', '$\u007ba}', ']]>', '*/');
    fc.assert(
      fc.property(fc.array(part, { minLength: 1, maxLength: 6 }), (parts) => {
        const answer = `${parts.join('')}z`;
        fc.pre(!/^('[=+@-]|\s)/.test(answer));
        const { text, warnings } = print(path, template, answer);
        if (warnings.length === 0) expect(read(text), text).toBe(answer);
      }),
      { seed: 17, numRuns: 300 },
    );
  });
});

test.skipIf(isWindows).each([`printf %s "§"`, `printf %s '§'`])('a shell reads an answer back from %s', (template) => {
  for (const answer of [...AWKWARD, '$(echo no) pa$$word'])
    expect(execFileSync('sh', ['-c', print('a.sh', template, answer).text], { encoding: 'utf8' })).toBe(answer);
});

test.each([
  ['a.py', `f'{x} §' + "§"`, "O'{b}", `f'{x} O\\'{{b}}' + "O'{b}"`],
  ['a.go', 'r := \'"\'; v := "§"', 'a "b"', 'r := \'"\'; v := "a \\"b\\""'],
  ['a.rs', `fn f<'a>() { "§" }`, 'a "b"', `fn f<'a>() { "a \\"b\\"" }`],
  ['a.rb', `"§" + '§'`, "#{a}'", `"\\#{a}'" + '#{a}\\''`],
  ['a.sql', "select '§'", "O'Neil", "select 'O''Neil'"],
  [
    'a.tsx',
    `<p title="§">Don't § {'§'}</p>`,
    `O'Neil "a"`,
    `<p title="O'Neil &#34;a&#34;">Don't O'Neil "a" {'O\\'Neil "a"'}</p>`,
  ],
  ['a.csv', '§,§\n', '=1+1', "'=1+1,'=1+1\n"],
])('%s: %s', (path, template, answer, expected) => {
  expect(print(path, template, answer)).toEqual({ text: expected, warnings: [] });
});

test.each([
  ['a.yml', 'v: §', '8080'],
  ['a.yml', 'v: §', 'true'],
  ['a.yml', 'v: §', '0.5'],
  ['a.yml', 'v: §', 'https://example.test/a#b'],
  ['a.yml', 'v: §', "O'Neil, Inc."],
  ['a.yml', 'v: |\n  echo §', 'a: "b" #c'],
  ['a.yml', 'v: §', '[a, b]', { isAuthors: true }],
  ['a.yml', 'v: §', 'a: b', { value: '"a: b"' }],
  ['a.yml', 'v: §', 'a', { value: '{ k: 1 } # mine' }],
  ['a.js', "v = '§'", "O'Neil", { value: "O\\'Neil" }],
  ['a.js', 'v = "§"', "O'Neil"],
  ['a.js', "v = '§'", '\\\\d+', { isAuthors: true }],
  ['a.toml', 'v = §', '1.5'],
  ['.env', 'V=§', "My app's name"],
  ['a.props', '<a>§</a>', `O'Neil "a" > b`],
  ['a.csv', 'a,§', '-5'],
  ['README.md', '# §', 'a "b" #1: <c>'],
])('what was right stays as it is: %s, %j with %j', (path, template, answer, options) => {
  expect(print(path, template, answer, options)).toEqual({
    text: template.replace('§', () => options?.value ?? answer),
    warnings: [],
  });
});

test.each([
  ['a.yml', 'v: §', '[a, b]'],
  ['a.yml', 'v: §', '3.10'],
  ['a.yml', 'v: §', '3.10', { isAuthors: true }],
  ['a.yml', 'env:\n  §', 'A: 1'],
  ['a.toml', 'v = [§]', '"a", "b"'],
  ['a.js', 'const § = 1', "O'Neil"],
  ['a.js', "v = '§'", "O'Neil", { value: "Hi O'Neil" }],
  ['a.py', "r'§'", "O'Neil"],
  ['a.props', '<a>§</a>', '<b>1</b>'],
  ['.env', 'V=§', '$HOME/a'],
])('what may be meant as syntax stays too, with a warning: %s, %j with %j', (path, template, answer, options) => {
  expect(print(path, template, answer, options)).toEqual({
    text: template.replace('§', () => options?.value ?? answer),
    warnings: [expect.stringMatching(/^Check .*:\d\. The answer "v" .*quote\(v\)/)],
  });
});

test('a piece of an answer stays text too', () => {
  expect(print('a.yml', 'v: §', "Issue #1, O'Neil", { value: 'Issue #1' })).toEqual({
    text: 'v: "Issue #1"',
    warnings: [],
  });
});

test('it holds for templates, includes, content, secrets and the git user, and quote() fits the file', async () => {
  const box = sandbox();
  box.git('.', 'config', '--global', 'user.name', "Kim O'Neil");
  const actions = [{ type: 'inject', to: 'a.yml', content: 'injected: {{ v }}\nquoted: {{ quote(n) }}' }];
  const questions = [{ name: 'v' }, { name: 'n' }, { name: 'key', type: 'password' }];
  box.config(oneTask({ template: 't', actions }, { questions }), {
    't/a.yml.ejs': "<%- include('/part') %>raw: <%- v %>\nsize: <%= n %>\n",
    'part.ejs': 'included: <%= v %>\n',
    't/a.js.ejs': "'<%= setup.user.name %>', <%= quote(v) %>, <%- include('/part').length %>",
    't/a.json.ejs': '[<%= quote(v) %>]',
    't/a.sh.ejs': '<%= quote(v) %>',
    't/.env.ejs': 'KEY=<%= key %>\nV=<%= quote(v) %>',
  });
  const { warnings } = await box.json([
    '--dir',
    'cfg',
    'app',
    '--set',
    'v=Issue #1',
    '--set',
    'n=1',
    '--set',
    'key=abc#123',
  ]);
  expect([warnings, box.files()]).toEqual([
    [],
    {
      'a.yml': 'included: "Issue #1"\nraw: Issue #1\nsize: 1\ninjected: "Issue #1"\nquoted: "1"\n',
      'a.js': `'Kim O\\'Neil', "Issue #1", 19`,
      'a.json': '["Issue #1"]',
      'a.sh': "'Issue #1'",
      '.env': "KEY='abc#123'\nV='Issue #1'",
    },
  ]);
});

test.skipIf(isWindows)(
  'a setup warns of data that does not parse, of two templates at one path, and of names that Windows cannot hold',
  async () => {
    const box = sandbox();
    box.config(oneTask({ template: 't' }, { questions: [{ name: 'v' }] }), {
      't/a.toml.ejs': 'v = <%- v %>',
      't/a.props.ejs': '<a><%- v %>',
      't/{{ v }}/index.js': '1',
      't/aux/index.js': '2',
    });
    const { code, warnings } = await box.json('--dir cfg app --set v=aux --dry-run');
    expect([code, warnings]).toEqual([
      0,
      [
        'Task "main": the templates "aux/index.js" and "{{ v }}/index.js" both come out as aux/index.js, so the first is lost.',
        'Windows does not allow the name "aux/index.js".',
        expect.stringContaining('a.props:1: not valid XML'),
        expect.stringContaining('a.toml:1: not valid TOML'),
      ],
    ]);
  },
);

test.each([
  [
    'a.jsx',
    "a = <p b='§'>Hi, '§' {f('§')}<br/>'§'</p>; c = '§';",
    "a = <p b='O&#39;N'>Hi, 'O'N' {f('O\\'N')}<br/>'O'N'</p>; c = 'O\\'N';",
  ],
  [
    'a.tsx',
    "a = use<string>('§'); b = x <y ? '§' : <i></i>;",
    "a = use<string>('O\\'N'); b = x <y ? 'O\\'N' : <i></i>;",
  ],
  [
    'a.vue',
    "<template><br>'§'</template>\n<script>a = '§'</script>",
    "<template><br>'O'N'</template>\n<script>a = 'O\\'N'</script>",
  ],
  [
    'a.svelte',
    "<p>{#if a}'§'{/if}</p>\n<script>a = '§'</script>",
    "<p>{#if a}'O'N'{/if}</p>\n<script>a = 'O\\'N'</script>",
  ],
  ['a.sh', "cat <<'END'\n'§'\nEND\necho '§'\n", "cat <<'END'\n'O'N'\nEND\necho 'O'\\''N'\n"],
  ['a.json5', `{ a: '§', b: "§" }`, `{ a: 'O\\'N', b: "O'N" }`],
  [
    'a.html',
    '<p>§</p><script>a = \'§\'</script><script type="text/template">§</script>',
    "<p>O&#39;N</p><script>a = 'O\\'N'</script><script type=\"text/template\">O&#39;N</script>",
  ],
])('in %s, a quote is escaped only where it stands in a string', (path, template, expected) => {
  expect(print(path, template, "O'N").text).toBe(expected);
});

test("an answer cannot end a page's script, or a string in CMake", () => {
  expect(print('a.html', '<script>a = "§"</script>', '</script>').text).toBe('<script>a = "\\u003c/script>"</script>');
  expect(print('CMakeLists.txt', 'set(A "§")', '"${b}"').text).toBe('set(A "\\"\\${b}\\"")');
});

test('an answer is still escaped when titleCase has dropped some of its marks', () => {
  expect(print('a.js', "a = '§';", "joe's pizza & pasta", { value: "Joe's Pizza Pasta" }).text).toBe(
    "a = 'Joe\\'s Pizza Pasta';",
  );
});

test.each([
  ['a.yml', 'v: §', 'NO', false],
  ['a.yml', 'v: §', 'True', false],
  ['a.yml', 'v: §', '22:22', false],
  ['a.toml', 'v = "§"', 'C:\\new', true],
])('in %s, %s stays as it is for %s, with a warning', (path, template, answer, isAuthors) => {
  expect(print(path, template, answer, { isAuthors })).toEqual({
    text: template.replace('§', answer),
    warnings: [expect.stringContaining(`Check ${path}:1`)],
  });
});
