import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli.cjs');
export const EXAMPLE = join(ROOT, 'examples/node-project');
export const RECORD = '.projectsetup.json';
export const isWindows = process.platform === 'win32';

/** Writes files: text or bytes, `{ link }`, `{ text, mode }`, `{}` for a folder, or null to remove. */
export function writeTree(root, files) {
  fs.mkdirSync(root, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, name);
    fs.rmSync(path, { recursive: true, force: true });
    if (content === null) continue;
    fs.mkdirSync(dirname(path), { recursive: true });
    if (typeof content === 'string' || Buffer.isBuffer(content)) fs.writeFileSync(path, content);
    else if (content.link) fs.symlinkSync(content.link, path);
    else if (content.text === undefined) fs.mkdirSync(path);
    else fs.writeFileSync(path, content.text, { mode: content.mode });
  }
}

/** All that is in a folder, byte for byte, with execute bits, links and empty folders. */
export function snapshot(root, skip = []) {
  const found = {};
  const visit = (folder) => {
    const names = fs.readdirSync(join(root, folder));
    if (folder && names.length === 0) found[folder] = 'folder';
    for (const name of names) {
      const path = folder + name;
      if (skip.includes(path)) continue;
      const stats = fs.lstatSync(join(root, path));
      if (stats.isDirectory()) visit(`${path}/`);
      else if (stats.isSymbolicLink()) found[path] = `-> ${fs.readlinkSync(join(root, path))}`;
      else found[path] = (stats.mode & 0o100 ? '[x]' : '') + fs.readFileSync(join(root, path), 'latin1');
    }
  };
  if (fs.existsSync(root)) visit('');
  return found;
}

/** A config with one task that always runs. */
export function oneTask(task, rest = {}) {
  return { tasks: [{ key: 'main', name: 'Main', ...task }], routes: { allOf: [{ key: 'main' }] }, ...rest };
}

const COMPILED = join(ROOT, 'node_modules/.cache/compiled');

/** A temporary folder with its own home, git settings and temp folder, removed after the test. */
export function sandbox({ cleanUp = onTestFinished } = {}) {
  const root = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), 'ps-test-')));
  cleanUp(() => fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 }));
  const path = (...names) => resolve(root, ...names);
  writeTree(root, {
    tmp: {},
    gitconfig:
      '[user]\nname = Test User\nemail = test@example.test\n[init]\ndefaultBranch = main\n' +
      '[maintenance]\nauto = false\n[receive]\nautogc = false\n',
  });
  // V8's cache of our own code is shared, as filling it takes longer than most runs.
  fs.mkdirSync(COMPILED, { recursive: true });
  fs.mkdirSync(path('home/cache'), { recursive: true });
  fs.symlinkSync(COMPILED, path('home/cache/compiled'), 'junction');
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache|cafile))|FORCE_COLOR|NODE_ENV|VITEST)/.test(name),
  );
  const env = {
    ...Object.fromEntries(
      inherited.filter(([name]) => name !== 'NODE_EXTRA_CA_CERTS' || !process.env.ONLY_NPM_IS_ONLINE),
    ),
    PROJECTSETUP_HOME: path('home'),
    GIT_CONFIG_GLOBAL: path('gitconfig'),
    GIT_CONFIG_NOSYSTEM: '1',
    ...{ TMPDIR: path('tmp'), TMP: path('tmp'), TEMP: path('tmp') },
    npm_config_userconfig: process.env.npm_config_userconfig ?? join(homedir(), '.npmrc'),
    npm_config_prefer_offline: 'true',
  };

  const start = (file, args, { cwd = '.', env: extra, input, stdin = 'ignore' } = {}) => {
    const stdio = [input === undefined ? stdin : 'pipe', 'pipe', 'pipe'];
    const child = spawn(file, args, {
      cwd: path(cwd),
      env: { ...env, ...extra },
      stdio,
      shell: isWindows && file === 'npm',
    });
    cleanUp(() => child.kill('SIGKILL'));
    const result = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => {
        result[name] += text;
      });
    }
    if (input !== undefined) child.stdin.on('error', () => {}).end(input);
    const done = new Promise((finish, fail) => {
      child.on('error', fail);
      child.on('close', (code, signal) => finish({ ...result, code, signal, all: result.stdout + result.stderr }));
    });
    return Object.assign(done, { child, result });
  };
  const insist = async (running) => {
    const result = await running;
    if (result.code !== 0) throw new Error(`Exit ${result.code}:\n${result.all}`);
    return result;
  };
  const words = (args) => (typeof args === 'string' ? args.split(' ') : args);

  const box = {
    root,
    env,
    path,
    start,
    write: (folder, files) => writeTree(path(folder), files),
    read: (name) => fs.readFileSync(path(name), 'utf8'),
    readJson: (name) => JSON.parse(box.read(name)),
    exists: (name) => fs.lstatSync(path(name), { throwIfNoEntry: false }) !== undefined,
    /** Without the record. */
    files: (folder = 'app') => snapshot(path(folder), [RECORD]),
    snapshot: (folder = 'app') => snapshot(path(folder)),
    record: (folder = 'app') => box.readJson(join(folder, RECORD)).setups[0],
    url: (folder = 'cfg') => pathToFileURL(path(folder)).href,
    git: (folder, ...args) =>
      execFileSync('git', args, { cwd: path(folder), env, encoding: 'utf8', stdio: 'pipe' }).trim(),
    exec: (file, args, options) => insist(start(file, args, options)),
    run: (args, options) => start(process.execPath, [CLI, ...words(args)], options),
    ok: (args, options) => insist(box.run(args, options)),
    async json(args, options) {
      const { stdout, code } = await box.run([...words(args), '--json'], options);
      return { ...JSON.parse(stdout), code };
    },

    /** Writes a config: data as setup.config.json, and text as setup.config.js. */
    config(config, files = {}, folder = 'cfg') {
      const isCode = typeof config === 'string';
      box.write(folder, {
        [isCode ? 'setup.config.js' : 'setup.config.json']: isCode ? config : JSON.stringify(config),
        ...files,
      });
    },

    commit(folder = 'cfg', files = {}, message = 'Change') {
      box.write(folder, files);
      if (!box.exists(join(folder, '.git'))) box.git(folder, 'init');
      box.git(folder, 'add', '--all', '--force');
      box.git(folder, 'commit', '--allow-empty', '-m', message);
      return box.git(folder, 'rev-parse', 'HEAD');
    },

    /** Every file of ours outside the project, names and contents, as one text to search. */
    everythingStored: () => JSON.stringify([snapshot(path('home')), snapshot(path('tmp'))]),
  };
  return box;
}

export async function until(condition, what) {
  for (const deadline = Date.now() + 30_000; !(await condition()); ) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${typeof what === 'function' ? what() : what}`);
    await new Promise((done) => setTimeout(done, 10));
  }
}

/** An ended process that nobody has reaped yet does not count. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/^State:\s*Z/m.test(fs.readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}
