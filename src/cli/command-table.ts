// The commands and their options, as data: the parser, the help and the shell completions are all made from it.
import type { CommandSpec, OptionSpec } from './command-spec.js';

const dir: OptionSpec = { flags: '--dir <config>', description: 'use the config in this folder, as it is on disk' };
const branch: OptionSpec = {
  flags: '-b, --branch <ref>',
  description: 'branch, tag, commit or semver:^1.2 (default: HEAD)',
};
const subdir: OptionSpec = {
  flags: '--subdir <path>',
  description: 'the config lives in this folder of the repository',
};
const offline: OptionSpec = { flags: '--offline', description: 'use the cache only' };
const SOURCE = [dir, branch, subdir, offline];

const select: OptionSpec = {
  flags: '--select <route>',
  description: 'choose a route, such as kind/api (repeatable)',
  kind: 'repeatable',
};
const skip: OptionSpec = {
  flags: '--skip <route>',
  description: 'take a route out of the defaults (repeatable)',
  kind: 'repeatable',
};
const skipStep: OptionSpec = {
  ...skip,
  flags: '--skip <step>',
  description: 'leave out a step that is due (repeatable)',
};
const set: OptionSpec = {
  flags: '--set <name=value>',
  description: 'give one answer (repeatable)',
  kind: 'repeatable',
};
const answers: OptionSpec = {
  flags: '--answers <file>',
  description: 'read answers from JSON, YAML or a record; - is stdin',
};
const saveAnswers: OptionSpec = { flags: '--save-answers <file>', description: "write this run's answers to a file" };
const yes: OptionSpec = { flags: '-y, --yes', description: 'take the default for all that is still open' };
const ANSWERS = [select, skip, set, answers, saveAnswers, yes];

const force: OptionSpec = { flags: '--force', description: 'overwrite existing files', conflicts: 'skipExisting' };
const skipExisting: OptionSpec = { flags: '--skip-existing', description: 'keep existing files' };
const PREVIEW: OptionSpec[] = [
  { flags: '--dry-run', description: 'show the files and commands, and change nothing' },
  { flags: '--diff', description: 'a dry run with unified diffs' },
];
const noInstall: OptionSpec = { flags: '--no-install', description: "skip the project's package install" };
const noRecord: OptionSpec = { flags: '--no-record', description: 'write no .projectsetup.json' };
const trust: OptionSpec = { flags: '--trust', description: 'run the config that the record names without asking' };
const OUTPUT: OptionSpec[] = [
  { flags: '--json', description: 'print one JSON document on stdout' },
  { flags: '--quiet', description: 'print only warnings and errors' },
  { flags: '--verbose', description: 'print every file, git call and stack trace' },
];

const source = { name: '[source]', description: 'a git URL or path, or gh:, gl:, bb: + owner/repo' };
const target = { name: '[target]', description: "the project's folder (default: the current one)" };

const authored = { name: '[source]', description: 'a git URL or a folder (default: the current one)' };
const projects = { name: '[project...]', description: "the projects' folders (default: the current one)" };

const moved: OptionSpec = {
  flags: '--source <source>',
  description: 'the config is now at this git URL',
  conflicts: 'dir',
};
const WHICH = [moved, dir, subdir, offline];
const MOVED = [...WHICH, { ...branch, description: 'follow this branch, tag, commit or semver:^1.2 from now on' }];
const recursive: OptionSpec = { flags: '-r, --recursive', description: 'take all projects below the folders' };
const strict: OptionSpec = { flags: '--strict', description: 'fail on any warning' };
const ask: OptionSpec = { flags: '--ask', description: 'ask everything again' };
const forceUpdate: OptionSpec = {
  ...force,
  description: 'let a new file replace yours of that name, or go back over a migration',
};
const forceSwitch: OptionSpec = {
  ...force,
  description: 'switch a one-of choice; without a switch, overwrite existing files',
};

const NEW: CommandSpec = {
  name: 'new',
  summary: 'set up a project (the word "new" is optional)',
  group: 'using',
  brief: 'start a project',
  arguments: [source, target],
  options: [...SOURCE, ...ANSWERS, force, skipExisting, ...PREVIEW, noInstall, noRecord, trust, ...OUTPUT],
  examples: [
    'gh:acme/project-config my-app',
    'git@example.com:acme/config.git my-app --branch next',
    '--dir ./config my-app --select kind/api --set name=shop --yes',
  ],
  load: () => import('./commands/new.js'),
};

/** The first also runs without its name. */
export const COMMANDS: CommandSpec[] = [
  NEW,
  {
    name: 'update',
    summary: 'bring in what changed in the config',
    group: 'using',
    brief: "take the config's changes",
    arguments: [projects],
    options: [...MOVED, recursive, ask, ...ANSWERS, forceUpdate, skipExisting, ...PREVIEW, noInstall, trust, ...OUTPUT],
    examples: ['update --diff', 'update --branch semver:^2', 'update --set port=8080', 'update services/* --yes'],
    load: () => import('./commands/update.js'),
  },
  {
    name: 'check',
    summary: 'exit 4 if an update would change anything',
    group: 'using',
    brief: 'exit 4 if behind',
    arguments: [projects],
    options: [...MOVED, recursive, { flags: '--diff', description: 'show unified diffs' }, trust, ...OUTPUT],
    examples: ['check --trust'],
    load: () => import('./commands/check.js'),
  },
  {
    name: 'status',
    summary: 'show the choices, and what differs from the config',
    group: 'using',
    brief: 'show choices and edits',
    arguments: [projects],
    options: [
      recursive,
      { flags: '--diff', description: 'run the config, and show how each file differs' },
      ...WHICH,
      trust,
      ...OUTPUT,
    ],
    examples: ['status --diff', 'status --recursive services'],
    load: () => import('./commands/status.js'),
  },
  {
    name: 'resolve',
    summary: 'settle conflicts, and run what they held back',
    group: 'using',
    brief: 'settle conflicts',
    arguments: [{ name: '[path...]', description: 'files or folders (default: all that are in conflict)' }],
    options: [
      { flags: '--mine', description: 'take your side of every clash', conflicts: 'theirs' },
      { flags: '--theirs', description: "take the config's side of every clash" },
      ...[...WHICH, skipStep, set, answers],
      ...[{ ...yes, description: 'ask nothing' }, force, skipExisting, ...PREVIEW, noInstall, trust, ...OUTPUT],
    ],
    examples: ['resolve', 'resolve --theirs src/server.js'],
    load: () => import('./commands/resolve.js'),
  },
  {
    name: 'restore',
    summary: "bring back the config's version of files",
    group: 'using',
    brief: 'get a file back',
    arguments: [{ name: '<path...>', description: 'files or folders, missing or edited' }],
    options: [
      ...WHICH,
      set,
      answers,
      yes,
      { ...force, description: 'replace your edits' },
      { ...skipExisting, description: 'keep the files that you edited' },
      ...PREVIEW,
      trust,
      ...OUTPUT,
    ],
    examples: ['restore .github --diff'],
    load: () => import('./commands/restore.js'),
  },
  {
    name: 'ignore',
    summary: 'take no more updates for some files',
    group: 'using',
    brief: 'stop updates to a file',
    arguments: [{ name: '<glob...>', description: 'files, folders or globs; "restore" lifts it' }],
    options: [PREVIEW[0] as OptionSpec, ...OUTPUT],
    examples: ['ignore README.md "docs/**"'],
    load: () => import('./commands/ignore.js'),
  },
  {
    name: 'add',
    summary: 'add tasks, or run a repeatable one',
    group: 'using',
    brief: 'add a task',
    arguments: [{ name: '[route...]', description: 'what to add (default: choose from a list)' }],
    options: [
      ...WHICH,
      select,
      skip,
      set,
      answers,
      yes,
      forceSwitch,
      skipExisting,
      ...PREVIEW,
      noInstall,
      trust,
      ...OUTPUT,
    ],
    examples: ['add extras/docker', 'add component --set component=Button'],
    load: () => import('./commands/add.js'),
  },
  {
    name: 'remove',
    summary: 'take tasks out again',
    group: 'using',
    brief: 'take a task out',
    arguments: [{ name: '<route...>', description: 'what to take out' }],
    options: [...WHICH, skipStep, set, answers, yes, force, skipExisting, ...PREVIEW, noInstall, trust, ...OUTPUT],
    examples: ['remove docker --diff'],
    load: () => import('./commands/remove.js'),
  },
  {
    name: 'adopt',
    summary: 'put an existing project under a config',
    group: 'using',
    brief: 'take in an old project',
    arguments: [source, target],
    options: [
      ...SOURCE,
      ...ANSWERS,
      { flags: '--force', description: 'if it follows the config already, record the newest commit as taken' },
      ...PREVIEW,
      trust,
      ...OUTPUT,
    ],
    examples: ['adopt gh:acme/project-config --branch v1.0.0'],
    load: () => import('./commands/adopt.js'),
  },
  {
    name: 'undo',
    summary: "reverse the last run's file changes",
    group: 'using',
    brief: 'take the last run back',
    arguments: [{ ...target, name: '[project]' }],
    options: [
      { flags: '--force', description: 'give up a run of which nothing can be put back' },
      { ...yes, description: 'do not ask before taking back a whole setup' },
      { flags: '--dry-run', description: 'show the files, and change nothing' },
      ...OUTPUT,
    ],
    load: () => import('./commands/undo.js'),
  },
  {
    name: 'ui',
    summary: 'choose in a browser, with a live preview',
    group: 'using',
    brief: 'choose in a browser',
    arguments: [source, target],
    options: [
      ...[...SOURCE, select, set, answers],
      { flags: '--port <port>', description: 'listen on this port of 127.0.0.1 (default: a free one)', kind: 'port' },
      { flags: '--no-open', description: 'only print the address' },
      ...[noInstall, noRecord, ...OUTPUT],
    ],
    examples: ['ui gh:acme/project-config my-app', 'ui --dir . ../try-it'],
    load: () => import('./commands/ui.js'),
  },
  {
    name: 'init',
    summary: 'start a config repository',
    group: 'writing',
    brief: 'start a config',
    arguments: [{ name: '[folder]', description: 'where (default: the current folder)' }],
    options: [
      { flags: '--from <project>', description: 'make it from this working project' },
      { ...set, description: 'with --from: turn this value into a question (repeatable)' },
      ...[yes, force, skipExisting, ...PREVIEW, ...OUTPUT],
    ],
    examples: ['init project-config', 'init project-config --from ./pet-shop --set name=pet-shop'],
    load: () => import('./commands/init.js'),
  },
  {
    name: 'promote',
    summary: "carry a project's edits back into the templates",
    group: 'writing',
    brief: 'send your edits back',
    arguments: [{ name: '<path...>', description: 'files or folders of the project' }],
    options: [
      { ...dir, description: 'your working copy of the config' },
      subdir,
      offline,
      { ...set, description: "a secret's value, to keep it out of the config" },
      answers,
      ...PREVIEW,
      ...OUTPUT,
    ],
    examples: ['promote .github --dir ../project-config --diff'],
    load: () => import('./commands/promote.js'),
  },
  {
    name: 'validate',
    summary: "list a config's errors and warnings",
    group: 'writing',
    brief: 'find mistakes',
    arguments: [authored],
    options: [...SOURCE, strict, ...OUTPUT],
    load: () => import('./commands/validate.js'),
  },
  {
    name: 'routes',
    summary: "show a config's tree and questions",
    group: 'writing',
    brief: 'show the tree',
    arguments: [authored],
    options: [...SOURCE, { flags: '--mermaid', description: 'print a Mermaid flowchart' }, ...OUTPUT],
    load: () => import('./commands/routes.js'),
  },
  {
    name: 'test',
    summary: 'plan every route of a config',
    group: 'writing',
    brief: 'try every route',
    arguments: [authored],
    options: [
      ...[...SOURCE, select, skip, set, answers],
      {
        flags: '--max <count>',
        description: 'past this many combinations, cover every pair (default: 256)',
        kind: 'count',
      },
      { flags: '--run <command>', description: 'really set each case up, and run this shell command there' },
      {
        flags: '--jobs <count>',
        description: 'how many cases to try at a time (default: one per core)',
        kind: 'count',
      },
      { flags: '--shard <i/n>', description: 'try only the i-th of n parts' },
      { flags: '--junit <file>', description: 'write a JUnit report' },
      { flags: '--since <ref>', description: 'set each case up at this ref, and try updating it' },
      ...[strict, noInstall, ...OUTPUT],
    ],
    examples: ['test --strict', 'test --since origin/main', 'test --run "npm install && npm test" --shard 1/4'],
    load: () => import('./commands/test.js'),
  },
  {
    name: 'rollout',
    summary: 'update many repositories, each by a pull request',
    group: 'writing',
    brief: 'update many repositories',
    arguments: [source, { name: '[repository...]', description: 'their git URLs or paths' }],
    options: [
      { ...dir, description: 'with --dry-run: try this working copy of the config' },
      { ...branch, description: 'move all projects to this ref (default: the one that each follows)' },
      subdir,
      { flags: '--from <file>', description: 'read repositories from a file, one on each line', kind: 'repeatable' },
      {
        flags: '--owner <forge:name>',
        description: 'take all of github:acme or gitlab:group (repeatable)',
        kind: 'repeatable',
      },
      { flags: '--dry-run', description: 'report what would happen, and push nothing' },
      { flags: '--run <command>', description: 'run this shell command in each updated clone' },
      { flags: '--report <file>', description: 'write a report, as .md or .html' },
      { flags: '--jobs <count>', description: 'how many repositories at a time (default: 4)', kind: 'count' },
      { flags: '--limit <count>', description: 'open at most this many new requests', kind: 'limit' },
      { flags: '--shard <i/n>', description: 'take only the i-th of n parts' },
      ...OUTPUT,
    ],
    examples: [
      'rollout gh:acme/config --owner github:acme --dry-run',
      'rollout --dir . --from projects.txt --dry-run --report impact.html',
      'rollout gh:acme/config gh:acme/shop gh:acme/billing',
    ],
    load: () => import('./commands/rollout.js'),
  },
  {
    name: 'completion',
    summary: 'print a completion script for a shell',
    group: 'using',
    brief: 'set up the Tab key',
    arguments: [
      { name: '<shell>', description: 'the shell', choices: ['bash', 'zsh', 'fish'] },
      { name: '[line]', description: 'for the script itself: print what could complete this line' },
    ],
    options: [],
    examples: ['completion fish > ~/.config/fish/completions/projectsetup.fish'],
    load: () => import('./commands/completion.js'),
  },
  {
    name: 'cache',
    summary: 'list or remove the cached configs',
    group: 'using',
    brief: 'list or empty the cache',
    arguments: [{ name: '<action>', description: 'what to do', choices: ['list', 'clean'] }],
    options: OUTPUT,
    load: () => import('./commands/cache.js'),
  },
];
