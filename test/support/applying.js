import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { commit } from '../../src/apply/commit.ts';
import { Project } from '../../src/apply/project.ts';
import { writingOf } from '../../src/apply/transaction.ts';
import { Reporter } from '../../src/secrets/reporter.ts';
import { DiskTree } from '../../src/tree/disk-tree.ts';
import { RECORD, snapshot, writeTree } from './sandbox.js';

export const FOLDER = { kind: 'folder' };
export const file = (text, more) => ({ kind: 'file', content: Buffer.from(text), ...more });
export const link = (target) => ({ kind: 'link', target });
export const hash = (text) => createHash('sha256').update(text).digest('hex');

const mapValues = (object, map) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));
const itemOf = (content) => (typeof content === 'string' ? file(content) : (content ?? undefined));

/** From text, an item, or null to remove, by path. */
export const writesOf = (files) => Object.entries(files).map(([path, content]) => ({ path, item: itemOf(content) }));

/** What the record says of a config that made `files`. */
export function setupOf(files = {}, more = {}) {
  return { source: { dir: '../cfg' }, select: [], answers: {}, files: mapValues(files, hash), ...more };
}

export const recordOf = (...setups) => JSON.stringify({ version: 2, setups });

export const shell = (script, more) => ({ args: ['sh', '-c', script], cwd: '', task: 'main', ...more });
export const step = (id, more) => ({ id, label: `the ${id}`, cause: 'task main', ...more });
export const afterAll = (task, more) => step(task, { task, hook: 'afterAll', ...more });
export const withMarkers = (ours, theirs) => `<<<<<<< project\n${ours}=======\n${theirs}>>>>>>> config\n`;

/** What a hook has staged, from the same as `writesOf`. */
export function stagingOf(files, more) {
  const staged = writesOf(files).map(({ path, item }) => [
    path,
    { item, task: 'main', basis: 'own', edits: [], ...more },
  ]);
  return { files: new Map(staged), seen: new Map() };
}

/** In place of a config's hooks. `byTask` has a function for each, which gets the effects, its kind and these hooks. */
export function hooksOf(byTask = {}, more = {}) {
  const hooks = { endListenerCount: 0, close: vi.fn(), ...more };
  hooks.run = vi.fn(async (task, kind, effects) => byTask[task]?.(effects, kind, hooks));
  return hooks;
}

/** A reporter that keeps its `events`. */
export function listening(options) {
  const events = [];
  return Object.assign(new Reporter({ onProgress: (event) => events.push(event), ...options }), { events });
}

export function spy(...args) {
  const spied = vi.spyOn(...args);
  onTestFinished(() => spied.mockRestore());
  return spied;
}

/** Also reaches code that imports the function by name. */
export function spyOnDisk(name, replacement) {
  const original = fs[name];
  const spied = vi
    .spyOn(fs, name)
    .mockImplementation((...args) => (replacement ?? ((real) => real(...args)))(original, ...args));
  syncBuiltinESMExports();
  onTestFinished(() => {
    spied.mockRestore();
    syncBuiltinESMExports();
  });
  return spied;
}

export function pretendPlatform(value) {
  const real = Object.getOwnPropertyDescriptor(process, 'platform');
  Object.defineProperty(process, 'platform', { ...real, value });
  onTestFinished(() => Object.defineProperty(process, 'platform', real));
}

function setVariable(name, value) {
  const earlier = process.env[name];
  process.env[name] = value;
  onTestFinished(() => {
    if (earlier === undefined) delete process.env[name];
    else process.env[name] = earlier;
  });
}

/** What `work` throws or rejects with. */
export async function errorOf(work) {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error('It did not fail.');
}

/** A temporary project that holds `files`, with its own state folder and git settings. With null, it is not made yet. */
export function workplace(files = {}, folder = 'app') {
  const top = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), 'ps-apply-')));
  onTestFinished(() => fs.rmSync(top, { recursive: true, force: true, maxRetries: 5 }));
  setVariable('PROJECTSETUP_HOME', join(top, 'home'));
  setVariable('GIT_CONFIG_GLOBAL', join(top, 'gitconfig'));
  setVariable('GIT_CONFIG_NOSYSTEM', '1');
  const root = join(top, folder);
  if (files) writeTree(root, files);

  const place = {
    top,
    root,
    path: (name) => join(root, name),
    write: (more) => writeTree(root, more),
    read: (name) => fs.readFileSync(join(root, name), 'utf8'),
    mode: (name) => fs.statSync(join(root, name)).mode & 0o7777,
    /** Without the record and git's own. */
    files: () => snapshot(root, [RECORD, '.git']),
    setups: () => JSON.parse(place.read(RECORD)).setups,
    stored: () => snapshot(join(top, 'home')),
    disk: () => new DiskTree(root, false),

    /** The changes that give the project `wanted`, as they are for it now. */
    writing(wanted, more) {
      const changes = writesOf(wanted).map(({ path, item: after }) => {
        const before = place.disk().get(path);
        return { path, before, after, status: after ? (before ? 'updated' : 'created') : 'removed', ...more };
      });
      return writingOf(changes, place.disk());
    },

    /** Writes `wanted`, as the first config's `setup` in the record, and then runs `steps`. */
    transaction(wanted, { setup = setupOf(wanted), steps = [], ...more } = {}) {
      const setups = place.disk().get(RECORD) ? place.setups() : [];
      return { ...place.writing(wanted), setup, record: { setups, index: 0 }, due: { steps, done: [] }, ...more };
    },

    apply(transaction, { reporter = listening(), ...options } = {}) {
      const project = new Project(root);
      return project.change(reporter, () => commit(transaction, project, { reporter, ...options }));
    },

    git: (...args) =>
      execFileSync('git', args, { cwd: root, env: process.env, encoding: 'utf8', stdio: 'pipe' }).trim(),

    /** Commits all, in a repository at `repository` if there is none yet. */
    commitAll(repository = root) {
      if (!fs.existsSync(join(repository, '.git'))) {
        writeTree(top, { gitconfig: '[user]\nname = Test\nemail = test@example.test\n[maintenance]\nauto = false\n' });
        writeTree(join(repository, '.git'), { HEAD: 'ref: refs/heads/main\n', objects: {}, refs: {} });
      }
      place.git('add', '--all');
      place.git('commit', '--allow-empty', '-m', 'Change');
    },
  };
  return place;
}
