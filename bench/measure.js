import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pty from '@lydell/node-pty';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const OURS = [process.execPath, join(ROOT, 'dist/cli.cjs')];
export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 15);

export const work = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'ps-bench-')));
fs.chmodSync(work, 0o777);
process.on('exit', () => fs.rmSync(work, { recursive: true, force: true }));

// Extra certificates add the same tens of milliseconds to every Node program, and no tool here needs them.
const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env;
export const env = { ...inherited, PROJECTSETUP_HOME: join(work, 'home'), NO_UPDATE_NOTIFIER: '1' };

export function write(root, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, name)), { recursive: true });
    fs.writeFileSync(join(root, name), content);
  }
  return root;
}

let folders = 0;

export function freshFolder() {
  const folder = join(work, 'out', String(folders++));
  fs.mkdirSync(folder, { recursive: true });
  fs.chmodSync(folder, 0o777);
  return folder;
}

export function clearFolders() {
  fs.rmSync(join(work, 'out'), { recursive: true, force: true });
  spawnSync('sync');
}

/** Runs a command to its end, and gives the whole process's time with its output. */
export function run([file, ...args], { expect = 0, ...options } = {}) {
  const started = performance.now();
  const result = spawnSync(file, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    ...options,
    env: { ...env, ...options.env },
  });
  const milliseconds = performance.now() - started;
  if (result.status !== expect)
    throw new Error(`${file} ${args.join(' ')}: ${result.error ?? result.status}\n${result.stdout}${result.stderr}`);
  return { ...result, milliseconds };
}

export const git = (cwd, ...args) =>
  run(['git', '-c', 'user.name=Bench', '-c', 'user.email=bench@example.test', ...args], { cwd }).stdout;

/** Peak resident memory in MB, by GNU time. */
export function peakMemory(command, options) {
  if (process.platform !== 'linux' || !fs.existsSync('/usr/bin/time')) return Number.NaN;
  return Number(/peak (\d+)\s*$/.exec(run(['/usr/bin/time', '-f', 'peak %M', ...command], options).stderr)[1]) / 1024;
}

/** Runs a command in a terminal, and presses Enter at `question`. Gives the time until that showed, and until the end. */
export function runInTerminal([file, ...args], question, options) {
  return new Promise((resolve, reject) => {
    const started = performance.now();
    const child = pty.spawn(file, args, {
      cols: 100,
      rows: 40,
      ...options,
      env: { ...env, TERM: 'xterm', ...options.env },
    });
    let screen = '';
    let asked;
    child.onData((data) => {
      screen += data;
      if (asked || !screen.includes(question)) return;
      asked = performance.now() - started;
      child.write('\r');
    });
    child.onExit(({ exitCode }) => {
      if (exitCode === 0 && asked) resolve({ asked, milliseconds: performance.now() - started });
      else reject(new Error(`${args.join(' ')}: ${exitCode}\n${screen}`));
    });
  });
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Takes the contenders in turn, round after round, so that a slow moment hits all alike. The first round only warms up. */
export async function medians(contenders, rounds = ROUNDS) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const [name, measure] of Object.entries(contenders)) {
      const milliseconds = await measure();
      if (round > 0) times[name].push(milliseconds);
    }
  }
  clearFolders();
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}
