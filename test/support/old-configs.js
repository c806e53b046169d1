// Configs written for generator-projectsetup. Between them they use every part of `generator` that we offer.
import { DOWN, ENTER, SPACE } from './terminal.js';

function oldConfig({ hooks, files = {}, questions = '[]', keys = [], existing = {} }) {
  const config = `module.exports = { tasks: [{ key: 'main', name: 'Main task', entry: './task', template: 'just data', questions: ${questions} }],
    routes: { message: 'Pick {{ one }}', oneOf: [{ key: 'main' }] } };`;
  const opening = `var path = require('path'); var fs = require('fs');
    function hook(name, body) { exports[name] = function (p) { p.generator.sourceRoot(path.join(p.dir, 't')); return body.call(this, p.generator, p); }; }\n`;
  return {
    existing,
    keys: [['Pick {{ one }}', ENTER], ...keys],
    files: { 'projectsetup.config.js': config, 'task/index.js': opening + hooks, ...files },
  };
}

const TREE = {
  't/a.txt': 'a <%= word %>',
  't/b.md.ejs': 'b <%- word %>',
  't/.dot': 'dot',
  't/sub/c.js': 'c',
  't/sub/.hidden/d.js': 'd',
  't/sub/deep/run.sh': { text: '#!/bin/sh\n', mode: 0o755 },
  't/image.bin': Buffer.from('\0\x01<%= word %>\xff', 'latin1'),
};

export const OLD_CONFIGS = {
  'reading and writing': oldConfig({
    existing: { 'mine.json': '{"mine":true}' },
    hooks: `hook('run', (g) => {
      const returned = g.fs.write('a.txt', 'text  \\n\\n');
      g.fs.write(g.destinationPath('deep/b.bin'), Buffer.from([0, 255]));
      g.fs.append('a.txt', 'trimmed');
      g.fs.append('a.txt', 'kept \\n', { separator: ' | ' });
      g.fs.append('a.txt', 'end', { trimEnd: false });
      g.fs.writeJSON('p.json', { list: [1, 2], deep: { a: 1, drop: 1 } });
      g.fs.extendJSON('p.json', { list: [3], deep: { b: null } }, (k, v) => (k === 'drop' ? undefined : v), '\\t');
      g.fs.extendJSON('new.json', { a: 1 });
      const thrown = (f) => { try { f(); } catch (e) { return e.message; } };
      g.fs.writeJSON('seen.json', [returned, g.fs.read('deep/b.bin', { raw: true }).length, g.fs.read('no', { defaults: 'default' }),
        g.fs.readJSON('mine.json'), g.fs.readJSON('no', 5), ['a.txt', 'deep', 'no', 'mine.json'].map((p) => g.fs.exists(p)),
        thrown(() => g.fs.read('no')), thrown(() => g.fs.append('no', ''))], null, 4);
    });`,
  }),

  'copying with globs': oldConfig({
    files: TREE,
    hooks: `hook('run', (g) => {
      // First, as the old tool forgot "ignore" for files that it had read before.
      g.fs.copy(g.templatePath('**'), 'ignoring', { globOptions: { ignore: [g.templatePath('**/*.bin'), g.templatePath('sub')] } });
      g.fs.copy(g.templatePath('**'), 'dots', { globOptions: { dot: true, ignore: ['**/*.bin'] } });
      g.fs.copy(g.templatePath(), 'folder');
      g.fs.copy(g.templatePath('sub/**/*.{js,sh}'), 'braces');
      g.fs.copy([g.templatePath('**'), '!**/*.js'], 'negated');
      g.fs.copy(g.templatePath('.*'), 'only-dots');
      g.fs.copy([g.templatePath('sub/**'), g.templatePath('a.txt'), '!' + g.templatePath('sub/deep/**')], 'list');
      g.fs.copy(g.templatePath('*.nothing'), 'none', { ignoreNoMatch: true });
      g.fs.copy(g.templatePath('a.txt'), 'upper.txt', { process: (bytes, file) => bytes.toString().toUpperCase() + path.basename(file) });
      g.fs.copy(g.templatePath('sub'), 'renamed', { processDestinationPath: (p) => p.replace(/\\.js$/, '.mjs') });
      g.fs.copy(g.templatePath('a.txt'), '<%= n %>.txt', {}, { n: 'named' });
      });
    hook('afterAll', (g) => g.fs.copy(g.destinationPath('upper.txt'), 'from-project.txt'));`,
  }),

  templates: oldConfig({
    files: { ...TREE, 'o/other.txt': '<?= word ?> <%= word %>', 'o/spaces.txt': '  a  \n\n  <%= word %>\n' },
    hooks: `hook('run', (g, p) => {
      const data = { word: '<b> & "q" \\'s\\'', n: 'x' };
      g.fs.copyTpl(g.templatePath(), 'all/<%= n %>', data);
      g.fs.copyTpl(g.templatePath('b.md.ejs'), 'single.md.ejs', data);
      g.fs.copyTpl(g.templatePath('*'), 'dots', data, {}, { globOptions: { dot: true } });
      g.fs.copyTpl(path.join(p.dir, 'o/other.txt'), 'other.txt', data, { delimiter: '?' });
      g.fs.copyTpl(path.join(p.dir, 'o/spaces.txt'), 'spaces.txt', data, { rmWhitespace: true });
    });`,
  }),

  'EJS 3 forms': oldConfig({
    files: {
      't/page.html':
        '<%# note %><% items.forEach(function (item) { -%>\n  <%- include("parts/row", { item }) %>\n<% }) -%>\n  <%_ var n = 2 _%>\n<%= n %> <%% %%> <%= nothing %>|<%= locals.unknown %>|<%= typeof unknown %> 50%> <%= inherited %>\r\n',
      't/parts/row.ejs': '<li><%= item %><%- include("end.html") %></li>',
      't/parts/end.html': '!',
    },
    hooks: `hook('run', (g) => g.fs.copyTpl(g.templatePath('page.html'), 'page.html', Object.assign(Object.create({ inherited: 'i' }), { items: ['a', '<b>'], nothing: null })));`,
  }),

  'moving, deleting and committing': oldConfig({
    hooks: `hook('run', async (g) => {
      for (const name of ['a.txt', 'b.log', 'c.log', 'dir/d.txt', 'dir/e.txt', 'keep.txt']) g.fs.write(name, name);
      await new Promise((done) => g.fs.commit(done));
      g.fs.write('on-disk.txt', String(fs.existsSync('a.txt')));
    });
    hook('afterAll', (g) => {
      g.fs.move(g.destinationPath('a.txt'), g.destinationPath('moved/a.txt'));
      g.fs.move(g.destinationPath('dir/*.txt'), g.destinationPath('texts'));
      g.fs.delete('*.log');
    });`,
  }),

  shorthands: oldConfig({
    files: { ...TREE, 't/context.txt': '<%= this.appname %> <%= word %>' },
    hooks: `hook('run', (g) => {
      g.copyTemplate('a.txt', 'copy.txt');
      g.renderTemplate('a.txt', ['r', 'a.txt'], { word: g.readTemplate('sub/c.js') });
      g.renderTemplate('context.txt', undefined, { word: 1 });
      g.config.set({ word: 'stored', nested: { word: 'nested' } });
      g.renderTemplate('a.txt', 'stored.txt');
      g.renderTemplates([{ source: 'a.txt', destination: 'many.txt' }, { source: 'a.txt', destination: 'no.txt', when: () => false }], 'nested');
      g.writeDestination('w.txt', g.readDestination('copy.txt') + g.existsDestination('copy.txt'));
      g.writeDestinationJSON('j.json', { a: 1 });
      g.writeDestinationJSON('k.json', g.readDestinationJSON('j.json'), null, 1);
    });
    hook('afterAll', (g) => { g.copyDestination('w.txt', 'w2.txt'); g.moveDestination('k.json', 'moved.json'); g.deleteDestination('j.json'); });`,
  }),

  'roots and names': oldConfig({
    existing: { 'package.json': '{"name":"@acme/my-app"}' },
    hooks: `hook('run', (g, p) => {
      const root = g.destinationRoot();
      g.destinationRoot(g.destinationPath('packages', 'inner'));
      g.fs.writeJSON('where.json', [g.appname, g.determineAppname(), path.relative(root, process.cwd()), g.contextRoot === root, path.basename(root),
        path.relative(root, g.destinationPath('a', 'b')), path.relative(p.dir, g.templatePath('x')), g.destinationPath('/abs'),
        g.options.dir === p.dir, g.options.config.tasks[0].template, !!g.options.skipInstall, g.rootGeneratorName(), g.user.git.name(), g.user.git.email()]);
    });
    hook('afterAll', (g) => { g.fs.write('late.txt', 'late'); fs.writeFileSync('direct.txt', path.basename(process.cwd())); });`,
  }),

  storage: oldConfig({
    existing: { '.yo-rc.json': '{\n  "other": { "kept": 1 },\n  "generator-projectsetup": { "old": 1 }\n}\n' },
    hooks: `hook('run', (g) => {
      const c = g.config;
      c.set('a', 1); c.set({ b: [2] }); c.setPath('c.d', 3); c.defaults({ a: 9, e: 5 }); c.delete('b'); c.save();
      c.createStorage('child').set('f', 6);
      c.createProxy().g = 7;
      g.createStorage('own.json', 'section').set('h', 8);
      g.createStorage('whole.json').set('i', 9);
      g.fs.writeJSON('seen.json', [c.existed, c.get('old'), c.getPath('c.d'), c.getAll(), Object.keys(c.createProxy())]);
    });`,
  }),

  commands: oldConfig({
    hooks: `hook('run', (g) => {
      const result = g.spawnCommandSync('node', ['-e', 'console.log("out"); require("fs").writeFileSync("sync.txt", "")'], { stdio: 'pipe', encoding: 'utf8' });
      g.fs.write('result.txt', result.status + ' ' + result.stdout);
      g.npmInstall();
      g.npmInstall(['a', 'b'], { saveDev: true, registry: 'r' });
      g.yarnInstall('c d', { dev: true });
      g.installDependencies({ bower: false, yarn: true, skipMessage: true });
    });
    hook('afterAll', (g) => new Promise((done) => g.spawnCommand('sh', ['-c', 'cat result.txt > async.txt; exit 3']).on('close', (code) => {
      g.fs.write('code.txt', String(code));
      done();
    })));`,
  }),

  logging: oldConfig({
    hooks: `hook('run', (g) => {
      g.log('LOG %s %d', 'plain', 1); g.log('LOG %name here', { name: 'named' }); g.log();
      g.log.ok('LOG ok').error('LOG %s', 'error').write('LOG wr').writeln('itten');
      for (const status of ['skip', 'force', 'create', 'invoke', 'conflict', 'identical', 'info']) g.log[status]('LOG %s', status);
      g.fs.write('table.txt', g.log.table([['a', 'bb'], ['ccc', 1]]));
    });`,
  }),

  'module habits': oldConfig({
    hooks: `counter = 010; with (Math) { var big = max(1, 2); }
      exports.helper = function () { return 'method'; };
      hook('beforeAll', function (g, p) { g.shared = 'on generator'; p.mine = 'on params'; p.config.added = 1; });
      hook('run', function (g, p) {
        g.fs.writeJSON('seen.json', [this.helper(), counter, big, g.shared, p.mine, p.config, p.task, p.todos, require('../data').n, path.basename(__dirname)]);
      });`,
    files: { 'data.json': '{"n":1}' },
  }),

  'inquirer 7 forms': oldConfig({
    questions: `[
      { name: 'bare', type: 'string' },
      { name: 'list', type: 'list', message: 'Q-list', default: 1, choices: ['a', { type: 'separator', line: '--' }, { name: 'x', disabled: () => true }, { name: 'b', disabled: () => false }, 'c'] },
      { name: 'raw', type: 'rawlist', message: 'Q-raw', default: 1, choices: ['a', 'b'] },
      { name: 'expand', type: 'expand', message: 'Q-expand', default: 1, choices: [{ key: 'a', value: 'all' }, { key: 'n', name: 'None', value: 'none' }] },
      { name: 'order', message: 'Q-order', default: 'x', filter: (v) => v + '!', validate: (v) => v === 'x!' },
      { name: 'ticks', type: 'checkbox', message: 'Q-ticks', default: ['b'], choices: ['a', 'b'], validate: (v) => v.includes('b') },
      { name: 'none', type: 'checkbox', message: 'Q-none', choices: () => [] },
      { name: 'half', type: 'number', message: 'Q-half', default: 1.5 },
      { name: 'port', message: 'Q-port', default: 3000 },
      { name: 'flag', message: 'Q-flag', default: false },
      { name: 'pass', type: 'password', message: 'Q-pass', default: 'fallback' },
      { name: 'async', message: 'Q-async', default: function () { const done = this.async(); setTimeout(() => done(null, 'later')); }, validate: function () { this.async()(true); } },
      { name: 'shown', message: (a) => 'Q-shown ' + a.port, default: 'v', transformer: (v, answers, flags) => v + answers.port + flags.isFinal },
      { name: 'sure', type: 'confirm', message: 'Q-sure', default: 'anything', filter: () => 'ignored' },
      { name: 'skipped', when: (a) => !a.sure },
    ]`,
    keys: [
      'bare:',
      'Q-list',
      'Q-raw',
      'Q-expand',
      'Q-order',
      'Q-ticks',
      ['Q-none'],
      'Q-half',
      'Q-port',
      'Q-flag',
      'Q-pass',
      'Q-async',
      'Q-shown 3000',
      'Q-sure',
    ].map((text) => (Array.isArray(text) ? Object.assign([text[0], ENTER], { onlyOld: true }) : [text, ENTER])),
    hooks: "hook('run', (g, p) => g.fs.writeJSON('answers.json', p.config));",
  }),

  'typed answers and questions in hooks': oldConfig({
    questions: `[
      { name: 'a.b', message: 'Q-nested', validate: (v) => { if (v !== 'good') throw new Error('Thrown at you'); return true; } },
      { name: 'half', type: 'number', message: 'Q-half' },
      { name: 'list', type: 'list', message: 'Q-list', choices: [{ name: 'One', value: { n: 1 } }, { name: 'Two', value: { n: 2 } }] },
      { name: 'ticks', type: 'checkbox', message: 'Q-ticks', choices: ['a', 'b'] },
    ]`,
    keys: [
      ['Q-nested', 'good', ENTER],
      ['Q-half', '1.5', ENTER],
      ['Q-list', DOWN, ENTER],
      ['Q-ticks', DOWN, SPACE, ENTER],
      ['Q-hook', 'typed', ENTER],
      ['Q-kept', ENTER],
    ],
    hooks: `hook('run', async (g, p) => {
      const asked = await g.prompt({ name: 'hook', message: 'Q-hook' });
      await g.prompt([{ name: 'kept', message: 'Q-kept', default: 'in storage' }], g.config);
      g.fs.writeJSON('answers.json', [p.config, asked]);
    });`,
  }),
};

/** Stand-ins for the package managers, which note how they were called. */
export const NOTING_TOOLS = Object.fromEntries(
  ['npm', 'yarn'].map((tool) => [
    tool,
    {
      text: `#!/bin/sh\ncase $1 in root|global) exit;; esac\necho ${tool} "$@" | sed 's/ --cache-min 86400//' >> installs.txt\n`,
      mode: 0o755,
    },
  ]),
);
