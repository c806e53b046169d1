import fs from 'node:fs';
import { expect, test } from 'vitest';
import { oneTask, RECORD, sandbox } from './support/sandbox.js';

/** With little memory. The test's own time limit is the cap on time. */
const CAPPED = { env: { NODE_OPTIONS: '--max-old-space-size=256' } };
const TOO_LARGE = 32 * 1024 * 1024 + 1;

const bomb = Array.from(
  { length: 30 },
  (_, level) => `a${level}: &a${level} [${level ? Array(9).fill(`*a${level - 1}`) : 'x'}]`,
).join('\n');
const nested = (depth, handler = 'allOf', keys = "'a'") => `let routes;
  for (let level = 0; level < ${depth}; level++) routes = { ${handler}: [${keys}].map((key) => ({ key, routes })) };
  module.exports = { tasks: [{ key: 'a', name: 'A' }, { key: 'b', name: 'B' }], routes };`;
const merging = (to) => JSON.stringify(oneTask({ actions: [{ type: 'merge', to, data: { a: 1 } }] }));

test('routes may be 64 deep', async () => {
  const box = sandbox();
  box.config(nested(64));
  expect((await box.json('--dir cfg app')).select[0].split('/')).toHaveLength(64);
});

test.each([
  ['routes 65 deep', { 'cfg/setup.config.js': nested(65) }, 'limit of 64 levels'],
  ['routes 100,000 deep', { 'cfg/setup.config.js': nested(100_000) }, 'limit of 64 levels'],
  [
    'routes that double at each level',
    { 'cfg/setup.config.js': nested(60, 'allOf', "'a', 'b'") },
    'limit of 200,000 entries',
  ],
  [
    'old routes that double at each level',
    { 'cfg/projectsetup.config.js': nested(60, 'oneOf', "'a', 'b'") },
    'limit of 200,000 entries',
  ],
  ['JSON nested without end', { 'cfg/setup.config.json': '['.repeat(1e6) }, 'nested too deeply'],
  ['YAML nested without end', { 'cfg/setup.config.yaml': `a: ${'['.repeat(20_000)}` }, 'setup.config.yaml'],
  ['an alias bomb as the config', { 'cfg/setup.config.yaml': bomb }, 'aliases expand past the limit'],
  [
    'an alias bomb to merge into',
    { 'cfg/setup.config.json': merging('a.yml'), 'app/a.yml': bomb },
    'aliases expand past the limit',
  ],
  ['an alias that holds itself', { 'cfg/setup.config.yaml': 'a: &a [*a]' }, 'not valid YAML'],
  [
    '200,001 files',
    {
      'cfg/setup.config.json': JSON.stringify(oneTask({ entry: 'h.js' })),
      'cfg/h.js': "exports.run = ({ files }) => { for (let n = 0; ; n++) files.write('f' + n, ''); };",
    },
    'limit of 200,000 files',
  ],
])('%s: refused', async (_, files, message) => {
  const box = sandbox();
  box.write('.', files);
  expect(await box.run('--dir cfg app', CAPPED)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test.each([
  ['a.json', '--answers a.json'],
  [`app/${RECORD}`, '--yes'],
  ['cfg/t/big.ejs', '--yes'],
  ['app/merged.json', '--yes'],
])('%s past 32 MB: refused', async (path, flags) => {
  const box = sandbox();
  box.config(oneTask({ template: 't', actions: [{ type: 'merge', to: 'merged.json', data: {} }] }), { 't/.keep': '' });
  box.write('.', { [path]: ' '.repeat(10_000) });
  fs.truncateSync(box.path(path), TOO_LARGE);
  expect(await box.run(`--dir cfg app ${flags}`, CAPPED)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('limit of 32 MB'),
  });
});

test('answers on standard input have the same limits', async () => {
  const box = sandbox();
  box.config(oneTask({}));
  for (const [input, message] of [
    [Buffer.alloc(TOO_LARGE, ' '), 'limit of 32 MB'],
    [bomb, 'aliases expand'],
  ]) {
    expect(await box.run('--dir cfg app --answers -', { ...CAPPED, input })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  }
});
