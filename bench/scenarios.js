import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { GROWTH } from './growth.js';
import {
  clearFolders,
  env,
  freshFolder,
  git,
  medians,
  OURS,
  peakMemory,
  ROOT,
  ROUNDS,
  run,
  runInTerminal,
  work,
  write,
} from './measure.js';
import { rollout } from './rollout.js';
import { checkOutput, ejsTag, oldConfig, ourConfig, peerCommands, textOf, tree, yo } from './workloads.js';

const EXAMPLE = join(ROOT, 'examples/node-project');
const ms = (value) => `${Math.round(value)} ms`;

/** One row of the table of targets. */
const ratio = (what, measured, against, target) => ({
  what,
  shown: `${ms(measured)} / ${ms(against)}`,
  value: measured / against,
  target,
});
const megabytes = (what, value, target) => ({ what, shown: 'MB', value, target });

/** A contender that makes `size` files in a new folder, and has them checked. */
const making = (command, size, env) => () => {
  const cwd = freshFolder();
  const { milliseconds } = run(command, { cwd, env });
  checkOutput(cwd, size);
  return milliseconds;
};
const fromFolder = (config) => [...OURS, '--dir', config, '--yes'];

async function oldRun(command, options, size) {
  const cwd = freshFolder();
  const result = await runInTerminal(command, 'First question', { ...options, cwd });
  checkOutput(cwd, size);
  return result;
}

function committed(folder) {
  git(folder, 'init', '--quiet', '--initial-branch=main');
  git(folder, 'add', '--all');
  git(folder, 'commit', '--quiet', '--message=First');
  return pathToFileURL(folder).href;
}

export const SCENARIOS = {
  growth() {
    const cpu = (work, size) => [1, 2, 3].map(() => work(size)).sort((a, b) => a - b)[1];
    const amount = (size) => size.toLocaleString('en');
    return GROWTH.map(([what, size, work]) =>
      ratio(`CPU, ${amount(size * 10)} ${what} / ${amount(size)}`, cpu(work, size * 10), cpu(work, size), 15),
    );
  },

  async peers() {
    const rows = [];
    for (const [size, target] of [
      [20, 0.55],
      [200, 0.4],
      [2000, 0.4],
    ]) {
      const commands = { projectsetup: [fromFolder(ourConfig(size))], ...peerCommands(size) };
      const { command, options } = yo(oldConfig(size));
      const times = await medians(
        {
          ...Object.fromEntries(Object.entries(commands).map(([name, [each, env]]) => [name, making(each, size, env)])),
          'yo + generator-projectsetup': async () => (await oldRun(command, options, size)).milliseconds,
          'node -e 0': () => run([process.execPath, '-e', '0']).milliseconds,
        },
        size === 2000 ? Math.min(ROUNDS, 7) : ROUNDS,
      );
      const memory = Object.fromEntries(
        Object.entries(commands).map(([name, [each, env]]) => [name, peakMemory(each, { cwd: freshFolder(), env })]),
      );
      memory['yo + generator-projectsetup'] = peakMemory(command, { ...options, cwd: freshFolder(), input: '\n' });
      const cell = ([name, time]) => `${ms(time)}${memory[name] ? `, ${Math.round(memory[name])} MB` : ''}`;
      if (size === 20)
        console.log(`| Files | ${Object.keys(times).join(' | ')} |\n|${'---|'.repeat(Object.keys(times).length + 1)}`);
      console.log(`| ${size} | ${Object.entries(times).map(cell).join(' | ')} |`);
      const { projectsetup, 'node -e 0': _, ...others } = times;
      rows.push(
        ratio(`${size} files / the fastest other tool`, projectsetup, Math.min(...Object.values(others)), target),
      );
    }
    return rows;
  },

  async legacy() {
    const config = oldConfig(200);
    const { command, options } = yo(config);
    const contenders = (field) => ({
      ours: async () => (await oldRun([...OURS, '--dir', config], {}, 200))[field],
      old: async () => (await oldRun(command, options, 200))[field],
    });
    const [asked, whole] = [await medians(contenders('asked')), await medians(contenders('milliseconds'))];
    return [
      ratio('First question / generator-projectsetup', asked.ours, asked.old, 0.2),
      ratio('Its config of 200 files, in a terminal / generator-projectsetup', whole.ours, whole.old, 0.3),
    ];
  },

  async typescript() {
    const { ts, js } = await medians({
      ts: making(fromFolder(ourConfig(20, 'ts')), 20),
      js: making(fromFolder(ourConfig(20)), 20),
    });
    return [ratio('A cached TypeScript config / JavaScript, 20 files', ts, js, 1.4)];
  },

  async git() {
    const [short, long] = [ourConfig(200, 'short'), ourConfig(200, 'long')];
    const [shortUrl, longUrl] = [committed(short), committed(long)];
    const commit = (index) =>
      `commit refs/heads/main\ncommitter B <b@example.test> ${index} +0000\ndata 1\nc\n${index === 1 ? 'from refs/heads/main^0\n' : ''}M 644 inline log\ndata <<END\n${textOf(index)}END\n`;
    run(['git', 'fast-import', '--quiet'], {
      cwd: long,
      input: Array.from({ length: 4999 }, (_, index) => commit(index + 1)).join(''),
    });
    for (const folder of [short, long]) git(folder, 'gc', '--quiet');
    const cold = (url) => () => {
      fs.rmSync(join(work, 'home/cache/configs'), { recursive: true, force: true });
      return making([...OURS, url, '--yes'], 200)();
    };
    const fetching = await medians({ short: cold(shortUrl), long: cold(longUrl) });
    const warm = await medians({ url: making([...OURS, shortUrl, '--yes'], 200), dir: making(fromFolder(short), 200) });
    return [
      ratio('A git URL with a warm cache / --dir, 200 files', warm.url, warm.dir, 1.5),
      ratio('First fetch of 5,000 commits / of one', fetching.long, fetching.short, 1.2),
    ];
  },

  async update() {
    const config = ourConfig(2000, 'evolving');
    const url = committed(config);
    git(config, 'checkout', '--quiet', '-b', 'next');
    const changed = Object.entries(tree(20, 't/', ejsTag, { suffix: '.ejs' })).map(([path, text]) => [
      path,
      `${text}From the config.\n`,
    ]);
    git(write(config, Object.fromEntries(changed)), 'commit', '--quiet', '--all', '--message=Second');
    const next = git(config, 'rev-parse', 'HEAD').trim();
    let cwd;
    const cached = () =>
      fs.readdirSync(join(work, 'home/cache/configs')).map((name) => join(work, 'home/cache/configs', name));
    run([...OURS, url, '--branch', 'main', '--yes'], { cwd: freshFolder() });
    const objects = join(
      cached().find((folder) => fs.existsSync(join(folder, git(config, 'rev-parse', 'main').trim()))),
      'git',
    );
    fs.cpSync(objects, join(work, 'objects-of-main'), { recursive: true });
    const updating = (isFetched) => () => {
      write(cwd, tree(20, '', undefined, { header: () => 'From the user.\n' }));
      // The cache is as it was before the new commit.
      if (!isFetched) {
        for (const part of [next, 'history', 'git'])
          fs.rmSync(join(objects, '..', part), { recursive: true, force: true });
        fs.cpSync(join(work, 'objects-of-main'), objects, { recursive: true });
      }
      const { milliseconds, stdout } = run([...OURS, 'update', '--branch', 'next'], { cwd });
      if (!stdout.includes(': 20 merged')) throw new Error(stdout);
      run([...OURS, 'undo'], { cwd });
      return milliseconds;
    };
    const setup = () => {
      cwd = freshFolder();
      return run([...OURS, url, '--branch', 'main', '--yes'], { cwd }).milliseconds;
    };
    const check = () => run([...OURS, 'check'], { cwd }).milliseconds;
    const rounds = Math.min(ROUNDS, 7);
    const loose = await medians({ setup, check, cold: updating(false), warm: updating(true) }, rounds);
    // A remote compresses loose objects anew for every fetch, and sends packed ones as they are.
    git(config, 'gc', '--quiet');
    const packed = await medians({ setup, cold: updating(false) }, rounds);
    return [
      ratio('check, config unchanged / setup, 2,000 files', loose.check, loose.setup, 1),
      ratio('update, 20 changed on each side, new commit cached / setup', loose.warm, loose.setup, 3),
      ratio('The same, fetching it from a packed remote / setup', packed.cold, packed.setup, 3),
      ratio('The same, fetching it from a remote of loose objects / setup', loose.cold, loose.setup, 3),
    ];
  },

  async scale() {
    const large = fromFolder(ourConfig(20_000));
    const files = await medians(
      { large: making(large, 20_000), small: making(fromFolder(ourConfig(2000)), 2000) },
      Math.min(ROUNDS, 3),
    );
    const asking = (size) => {
      const tasks = Array.from({ length: size }, (_, index) => ({
        key: `t${index}`,
        name: `Task ${index}`,
        actions: [{ type: 'write', to: `${index}`, content: '' }],
      }));
      const routes = { message: 'First question', oneOf: tasks.map(({ key }) => ({ key })) };
      const config = write(join(work, `tasks-${size}`), {
        'setup.config.js': `module.exports = ${JSON.stringify({ tasks, routes })};`,
      });
      return async () =>
        (await runInTerminal([...OURS, '--dir', config], 'First question', { cwd: freshFolder() })).asked;
    };
    const tasks = await medians({ many: asking(1000), few: asking(5) });
    return [
      ratio('20,000 files / 2,000', files.large, files.small, 12),
      megabytes('Peak memory, 20,000 files', peakMemory(large, { cwd: freshFolder() }), 400),
      ratio('First question of 1,000 tasks / of 5', tasks.many, tasks.few, 1.5),
    ];
  },

  async test() {
    // Installs the dependency of the example, which needs the network settings.
    run([...OURS, 'test', EXAMPLE, '--max', '1'], { env: { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS } });
    const { all, one } = await medians(
      {
        all() {
          const { milliseconds, stdout } = run([...OURS, 'test', EXAMPLE]);
          if (!stdout.includes('256 passed')) throw new Error(stdout);
          return milliseconds;
        },
        one: () =>
          run([...fromFolder(EXAMPLE), '--no-install', '--set', 'git=false', '--set', 'name=a'], { cwd: freshFolder() })
            .milliseconds,
      },
      Math.min(ROUNDS, 7),
    );
    return [ratio('test, 256 cases of the example / one run without commands', all, one, 20)];
  },

  rollout,

  async ui() {
    const config = ourConfig(200);
    const executablePath = process.env.CHROMIUM ?? run(['which', 'chromium']).stdout.trim();
    const browser = await chromium.launch({ executablePath, args: ['--disable-background-networking'] });
    const server = spawn(OURS[0], [OURS[1], 'ui', '--dir', config, freshFolder(), '--no-open'], { env });
    try {
      const url = /http\S+/.exec(String((await once(server.stdout, 'data'))[0]))[0];
      const page = await browser.newPage();
      await page.goto(url);
      await page.locator('.code').waitFor();
      // From the keystroke until the page has painted the file's new text.
      const refresh = () =>
        page.evaluate(async () => {
          const input = document.querySelector('#answer-name');
          const started = performance.now();
          input.value += 'x';
          input.dispatchEvent(new Event('input'));
          while (!document.querySelector('.code')?.textContent.startsWith(`name: ${input.value}\n`))
            await new Promise(requestAnimationFrame);
          return performance.now() - started;
        });
      const times = await medians({ refresh, cli: making(fromFolder(config), 200) });
      return [ratio('A ui refresh in Chromium / one CLI run, 200 files', times.refresh, times.cli, 1)];
    } finally {
      server.kill();
      await browser.close();
    }
  },

  async asset() {
    const config = ourConfig(1, 'asset');
    const piece = Buffer.alloc(2 ** 24, 'large asset ');
    for (let index = 0; index < 64; index++) fs.appendFileSync(join(config, 't/asset.bin'), piece);
    const cwd = freshFolder();
    const peak = peakMemory(fromFolder(config), { cwd });
    run(['cmp', join(config, 't/asset.bin'), join(cwd, 'asset.bin')]);
    fs.rmSync(config, { recursive: true });
    clearFolders();
    return [megabytes('Peak memory, copying a 1 GB file', peak, 150)];
  },

  async size() {
    const folder = write(join(work, 'size'), { 'package.json': '{}' });
    const tarball = run(['npm', 'pack', ROOT, '--silent'], { cwd: folder }).stdout.trim().split('\n').at(-1);
    run(['npm', 'install', `./${tarball}`], { cwd: folder });
    return [
      megabytes(
        'Installed size',
        Number.parseInt(run(['du', '-sk', 'node_modules'], { cwd: folder }).stdout, 10) / 1024,
        10,
      ),
    ];
  },
};
