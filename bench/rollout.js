// A rollout's dry run over many local repositories, against only cloning them.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { env, freshFolder, git, medians, OURS, ROUNDS, run, work, write } from './measure.js';
import { ejsTag, ourConfig, textOf } from './workloads.js';

const [MANY, FEW, JOBS] = [500, 50, 4];

/** Each has 200 files. It has edited two of the five that the config then changes, and follows one of two commits. */
function makeFleet() {
  const config = ourConfig(200, 'fleet');
  const commit = (folder) =>
    ['init --quiet', 'add --all', 'commit --quiet -m Change', 'gc --quiet'].map((args) =>
      git(folder, ...args.split(' ')),
    );
  const pathOf = (index) => `src/part0/file${index}.txt`;
  const change = (indexes) =>
    write(
      config,
      Object.fromEntries(indexes.map((index) => [`t/${pathOf(index)}.ejs`, `New\n${textOf(index, ejsTag)}`])),
    );
  const seeds = [
    [0, 1],
    [2, 3, 4],
  ].map((changedNext, number) => {
    commit(config);
    const seed = join(work, `seed-${number}`);
    run([...OURS, pathToFileURL(config).href, seed, '--yes']);
    for (const index of [2, 3]) fs.appendFileSync(join(seed, pathOf(index)), 'Mine\n');
    commit(seed);
    change(changedNext);
    return seed;
  });
  commit(config);
  const urls = Array.from({ length: MANY }, (_, index) => {
    const bare = join(work, 'fleet', `${index}.git`);
    git(work, 'clone', '--quiet', '--bare', '--template=', seeds[index % 2], bare);
    return pathToFileURL(bare).href;
  });
  return { config: pathToFileURL(config).href, urls };
}

async function cloneAll(urls) {
  const [cwd, queue, started] = [freshFolder(), urls.values(), performance.now()];
  const clone = async () => {
    for (const url of queue) await promisify(execFile)('git', ['clone', '--quiet', '--depth=1', url], { cwd, env });
  };
  await Promise.all(Array.from({ length: JOBS }, clone));
  return performance.now() - started;
}

/** In MB, of a process and all below it. Pages that they share count once. */
function memoryOf(pid) {
  try {
    const own = Number(/^Pss:\s*(\d+)/m.exec(fs.readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1]) / 1024;
    const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    return children.reduce((sum, child) => sum + memoryOf(child), own);
  } catch {
    return 0;
  }
}

async function peakOf([file, ...args]) {
  const child = spawn(file, args, { env, stdio: 'ignore' });
  let peak = 0;
  const timer = setInterval(() => {
    peak = Math.max(peak, memoryOf(child.pid));
  }, 50);
  const [code] = await once(child, 'exit');
  clearInterval(timer);
  if (code !== 0) throw new Error(`The rollout exited with ${code}.`);
  return peak || Number.NaN;
}

export async function rollout() {
  const { config, urls } = makeFleet();
  const command = (size) => [
    ...OURS,
    'rollout',
    config,
    ...urls.slice(0, size),
    '--dry-run',
    '--jobs',
    String(JOBS),
    '--report',
    join(work, 'report.html'),
  ];
  const { cloning, dry } = await medians(
    {
      cloning: () => cloneAll(urls),
      dry() {
        const { milliseconds, stdout } = run(command(MANY));
        if (!stdout.includes(`\n${MANY} clean.`)) throw new Error(stdout);
        return milliseconds;
      },
    },
    Math.min(ROUNDS, 3),
  );
  const trace = join(work, 'trace');
  run(command(MANY), { env: { GIT_TRACE: trace, PROJECTSETUP_HOME: freshFolder() } });
  const fetches = fs.readFileSync(trace, 'utf8').match(/built-in: git fetch .*--depth=1 -- \S+fleet-200/g).length;
  const [few, many] = [await peakOf(command(FEW)), await peakOf(command(MANY))];
  const seconds = (value) => `${(value / 1000).toFixed(1)} s`;
  return [
    {
      what: `rollout --dry-run, ${MANY} repositories / (1.5 × cloning them + 50 ms each)`,
      shown: `${seconds(dry)} / (1.5 × ${seconds(cloning)} + ${seconds(50 * MANY)})`,
      value: dry / (1.5 * cloning + 50 * MANY),
      target: 1,
    },
    {
      what: 'Its fetches of the config, with a cold cache / the commits that it needs',
      shown: `${fetches} / 3`,
      value: fetches / 3,
      target: 1,
    },
    { what: 'Its peak memory, all processes together', shown: 'MB', value: many, target: 400 },
    {
      what: `The same / with ${FEW} repositories`,
      shown: `${Math.round(many)} MB / ${Math.round(few)} MB`,
      value: many / few,
      target: 1.25,
    },
  ];
}
