// Usage: npm run mutation [-- file or folder...]. Makes small changes to the source, one at a time, and lists those that
// test/direct does not notice. MUTATION_JOBS sets the number of processes.
import { fork } from 'node:child_process';
import fs from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleTests, filesIn } from './bundle.js';
import { printScores, printSurvivors, TARGET } from './report.js';

const SILENCE_MILLISECONDS = 10_000;
const BATCH = 40;

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
const named = process.argv.slice(2);
const paths = named.length > 0 ? named : ['src/merge', 'src/formats', 'src/apply', 'src/secrets'];
const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'ps-mutation-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

const bundle = join(scratch, 'tests.cjs');
const mutants = await bundleTests(paths.flatMap(filesIn), filesIn(process.env.MUTATION_TESTS ?? 'test/direct'), bundle);

/** A mutant may hang or end its process, so that is started anew when needed. */
function worker() {
  let child;
  const ask = (message, patience) =>
    new Promise((resolve) => {
      const finish = (answer) => {
        clearTimeout(timer);
        child.removeAllListeners('message').removeAllListeners('exit');
        if (answer === undefined) child = undefined;
        resolve(answer);
      };
      let timer;
      const wait = () => {
        clearTimeout(timer);
        timer = patience && setTimeout(() => child.kill('SIGKILL'), patience);
      };
      child.on('message', (answer) => (answer === 'alive' ? wait() : finish(answer)));
      child.on('exit', () => finish(undefined));
      child.send(message);
      wait();
    });
  return {
    async ask(message, patience) {
      if (!child) {
        // What a mutant removes by mistake has to be in the scratch folder.
        const own = fs.mkdtempSync(join(scratch, 'worker-'));
        child = fork(fileURLToPath(new URL('worker.js', import.meta.url)), [bundle], {
          cwd: own,
          env: { ...process.env, TMPDIR: own, TMP: own, TEMP: own, PROJECTSETUP_HOME: join(own, 'home') },
          execArgv: ['--max-old-space-size=1024'],
          stdio: ['ignore', 'ignore', message.id === undefined ? 'inherit' : 'ignore', 'ipc'],
        });
        if (!(await ask({ load: true }))) throw new Error('The tests do not load.');
      }
      return ask(message, patience);
    },
    stop: () => child?.kill('SIGKILL'),
  };
}

const first = worker();
const { failures = ['The tests ended their process.'], coverage, atLoad, tests } = (await first.ask({})) ?? {};
first.stop();
if (failures.length > 0) throw new Error(`These tests fail without any mutant:\n${failures.join('\n')}`);

const queue = [...mutants];
const results = new Map();
async function work() {
  const own = worker();
  for (let batch = queue.splice(0, BATCH); batch.length > 0; batch = queue.splice(0, BATCH)) {
    for (const { id, fileName } of batch) {
      const isStatic = id in atLoad;
      // What runs when a module loads may matter to any test that gets to that module.
      const reaching = isStatic
        ? mutants.flatMap((each) => (each.fileName === fileName ? Object.keys(coverage[each.id] ?? {}) : []))
        : Object.keys(coverage[id] ?? {});
      const chosen = isStatic && reaching.length === 0 ? Object.keys(tests) : [...new Set(reaching)];
      const hits = Math.max(atLoad[id] ?? 0, ...Object.values(coverage[id] ?? {}));
      const message = { id, isStatic, hits, tests: chosen.sort((a, b) => tests[a] - tests[b]) };
      results.set(id, chosen.length === 0 ? 'not reached' : ((await own.ask(message, SILENCE_MILLISECONDS)) ?? 'hung'));
    }
  }
  own.stop();
}
await Promise.all(Array.from({ length: Number(process.env.MUTATION_JOBS ?? availableParallelism()) }, work));

const judged = mutants.map((mutant) => ({ ...mutant, result: results.get(mutant.id) }));
printSurvivors(judged);
process.exitCode = printScores(judged, paths) >= TARGET ? 0 : 1;
