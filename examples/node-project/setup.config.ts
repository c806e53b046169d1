import { defineConfig, type Question } from 'projectsetup';

const publish: Question = { type: 'confirm', name: 'publish', message: 'Will you publish it to npm?', default: false };

export default defineConfig({
  intro: 'A Node.js project, the way this team does it.',
  outro: "Read README.md for the commands{{ setup.has('api') ? ', or start the service with: npm start' : '.' }}",

  questions: [
    {
      name: 'name',
      message: 'Package name',
      default: '{{ kebabCase(setup.folder) }}',
      pattern: /^(@[a-z0-9][\w.-]*\/)?[a-z0-9][a-z0-9_.-]*$/,
      patternError: 'Use lower-case letters, digits and dashes.',
    },
    { name: 'description', message: 'What does it do?', default: 'A Node.js project' },
    { type: 'select', name: 'licence', message: 'Licence', choices: ['UNLICENSED', 'MIT'], store: true },
  ],

  helpers: {
    unscoped: (name: string) => name.replace(/^@.*\//, ''),
  },

  tasks: [
    { key: 'base', name: 'Basics', template: 'templates/base' },

    { key: 'kind', name: 'Kind' },
    {
      key: 'lib',
      name: 'Library',
      description: 'Code that other packages import',
      questions: [publish],
      template: 'templates/lib',
      actions: [{ type: 'merge', to: 'package.json', data: { exports: './src/index.js', files: ['src'] } }],
    },
    {
      key: 'cli',
      name: 'Command-line tool',
      description: 'Runs in a terminal',
      questions: [publish],
      template: 'templates/cli',
      actions: [
        { type: 'merge', to: 'package.json', data: { bin: { '{{ unscoped(name) }}': 'bin/cli.js' } } },
        { type: 'chmod', path: 'bin/cli.js', mode: '755' },
      ],
    },
    {
      key: 'api',
      name: 'HTTP service',
      description: 'A server on node:http',
      questions: [{ type: 'number', name: 'port', message: 'Port', default: 3000, min: 1, max: 65535, step: 1 }],
      template: 'templates/api',
      actions: [{ type: 'merge', to: 'package.json', data: { scripts: { start: 'node src/main.js' } } }],
    },
    { key: 'json', name: 'JSON', template: 'templates/json' },
    { key: 'site', name: 'A web page', template: 'templates/site' },

    { key: 'extras', name: 'Extras' },
    {
      key: 'lint',
      name: 'Linting',
      description: 'Biome',
      template: 'templates/lint',
      actions: [
        { type: 'merge', to: 'package.json', data: { scripts: { lint: 'biome lint' } } },
        { type: 'install', devDependencies: { '@biomejs/biome': '^2.0.0' } },
      ],
    },
    {
      key: 'tests',
      name: 'Tests',
      description: "Node's own test runner",
      template: 'templates/tests',
      actions: [{ type: 'merge', to: 'package.json', data: { scripts: { test: 'node --test' } } }],
    },
    { key: 'ci', name: 'CI', description: 'GitHub Actions', template: 'templates/ci' },
    { key: 'docker', name: 'Docker', requires: ['api'], template: 'templates/docker' },

    { key: 'readme', name: 'README', entry: 'tasks/readme.ts' },
    {
      key: 'git',
      name: 'Git',
      questions: [{ type: 'confirm', name: 'git', message: 'Start a git repository?', default: true }],
      actions: [{ type: 'exec', command: 'git init --quiet', when: 'git', optional: true }],
    },

    // Not in the tree: "projectsetup add route" runs it in a finished project, as often as needed.
    {
      key: 'route',
      name: 'A route of the HTTP service',
      repeatable: true,
      requires: ['api'],
      questions: [{ name: 'route', message: 'Route name', default: 'hello', pattern: /^[a-z][a-z0-9-]*$/ }],
      template: 'templates/route',
      actions: [
        {
          type: 'inject',
          to: 'src/server.js',
          after: "from './routes/home.js';",
          content: "import { {{ camelCase(route) }}Route } from './routes/{{ route }}.js';",
        },
        {
          type: 'inject',
          to: 'src/server.js',
          after: "'/': home,",
          content: "  '/{{ route }}': {{ camelCase(route) }}Route,",
        },
      ],
    },
  ],

  routes: {
    allOf: [
      { key: 'base' },
      {
        key: 'kind',
        routes: {
          message: 'What are you building?',
          oneOf: [
            { key: 'lib' },
            { key: 'cli' },
            { key: 'api', routes: { message: 'What does it serve?', oneOf: [{ key: 'json' }, { key: 'site' }] } },
          ],
        },
      },
      {
        key: 'extras',
        routes: {
          message: 'What else do you want?',
          manyOf: [
            { key: 'lint', default: true },
            { key: 'tests', default: true },
            { key: 'ci' },
            { key: 'docker', when: "setup.has('api')" },
          ],
        },
      },
      { key: 'readme' },
      { key: 'git' },
    ],
  },
});
