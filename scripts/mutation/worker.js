// Runs the bundled tests in this process. Starting vitest for each of some ten thousand mutants would take hours.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';
import { collectTests, runTest, vitest } from './vitest-stand-in.js';

const bundle = new Script(`(function (require, __mutants) {${fs.readFileSync(process.argv[2], 'utf8')}\n})`);
const require = createRequire(import.meta.url);
const mutants = {
  active: -1,
  /** A mutant that is reached far more often than its original is in an endless loop. */
  hitsLeft: 0,
  hit() {
    if (this.hitsLeft-- < 0) throw new Error('An endless loop.');
    return true;
  },
  cover: undefined,
};

const load = () =>
  collectTests(() => bundle.runInThisContext()((name) => (name === 'vitest' ? vitest : require(name)), mutants));
let unchanged;
/** The latest first, as neighbouring mutants tend to fail the same tests. */
let killers = [];

/** `coverage` tells for each mutant how often each test gets to it. */
async function measureCoverage() {
  const [failures, tests, coverage, atLoad] = [[], {}, {}, {}];
  mutants.cover = (...ids) => {
    for (const id of ids) atLoad[id] = (atLoad[id] ?? 0) + 1;
  };
  for (const [index, test] of load().entries()) {
    mutants.cover = (...ids) => {
      for (const id of ids) {
        coverage[id] ??= {};
        coverage[id][index] = (coverage[id][index] ?? 0) + 1;
      }
    };
    const started = performance.now();
    await runTest(test).catch((error) => failures.push(`${test.name}: ${error.message}`));
    tests[index] = performance.now() - started;
  }
  return { failures, tests, coverage, atLoad };
}

async function tryMutant({ id, isStatic, hits, tests }) {
  const order = new Set([...killers.filter((index) => tests.includes(index)), ...tests]);
  const hitsLeft = 1000 + 100 * hits;
  let current;
  Object.assign(mutants, { active: Number(id), hitsLeft });
  try {
    const loaded = isStatic ? load() : unchanged;
    for (current of order) {
      mutants.hitsLeft = hitsLeft;
      await runTest(loaded[current]);
      await sign();
    }
    return 'survived';
  } catch {
    mutants.active = -1;
    if (current === undefined) return 'killed';
    killers = [...new Set([current, ...killers])].slice(0, 30);
    // A test that also fails without the mutant proves nothing, as when an earlier one has left something behind.
    return await runTest(unchanged[current]).then(
      () => 'killed',
      () => {
        unchanged = load();
        return 'survived';
      },
    );
  }
}

let lastSign = 0;

/** Tells that no test hangs. */
async function sign() {
  if (performance.now() - lastSign < 500) return;
  lastSign = performance.now();
  await new Promise((sent) => process.send('alive', sent));
}

process.on('message', async (message) => {
  if (message.load) unchanged = load();
  process.send(message.load ?? (await (message.id === undefined ? measureCoverage() : tryMutant(message))));
});
