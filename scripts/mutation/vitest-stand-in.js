// As much of vitest's runner as test/direct uses. The assertions and spies are vitest's own.
import { expect, vi } from 'vitest';

// `expect` looks there for the test that is running.
globalThis.__vitest_worker__ = { config: {}, metaEnv: process.env };

let [collected, cleanUps] = [[], []];

function withVariants(define) {
  return Object.assign(define, {
    each: (rows) => (name, body) => {
      for (const row of rows)
        define(`${name} ${[row].flat()[0]}`, () => (Array.isArray(row) ? body(...row) : body(row)));
    },
    skipIf: (condition) => (condition ? withVariants(() => {}) : define),
  });
}

export const vitest = {
  expect,
  vi,
  test: withVariants((name, body) => collected.push({ name, body })),
  describe: withVariants((_, body) => body()),
  onTestFinished: (cleanUp) => cleanUps.unshift(cleanUp),
};

export function collectTests(load) {
  collected = [];
  load();
  return collected;
}

export async function runTest({ body }) {
  cleanUps = [];
  try {
    await body();
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}
