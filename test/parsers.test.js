import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SetupError } from '../src/base/errors.ts';
import { quoteCommand } from '../src/base/escaping.ts';
import { nestDotted } from '../src/base/objects.ts';
import { parseSettings } from '../src/cli/given-from-flags.ts';
import { assemble } from '../src/config/assemble.ts';
import { expandText } from '../src/config/expressions.ts';
import { findRoutes } from '../src/interview/find-route.ts';
import { splitCommand } from '../src/plan/command.ts';
import { credentialsIn, describeSource, parseSource } from '../src/source/source.ts';
import { oneTask, sandbox } from './support/sandbox.js';

const RUNS = { seed: 1, numRuns: 3000 };

/** Text built from a parser's own tokens, with anything else between them. */
const textOf = (...tokens) =>
  fc
    .array(
      fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...tokens) }, fc.string({ unit: 'binary', maxLength: 2 })),
      { maxLength: 9 },
    )
    .map((parts) => parts.join(''));

/** Gives the result, or undefined for an error of our own. Any other fails the test. */
function ownErrorsOnly(parse) {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    return undefined;
  }
}

test('sources: what is accepted never starts with a dash', () => {
  const sources = textOf('https://', 'gh:', 'a', '/', ':', '@', '#', '-', '%', ' ', '..', 'C:\\', '~', '\0');
  const property = fc.property(sources, fc.option(sources, { nil: undefined }), (text, subdir) => {
    const source = ownErrorsOnly(() => parseSource(text, { subdir }));
    if (!source) return;
    credentialsIn(source.url);
    expect(`${source.url[0]}${source.ref?.[0]}`).not.toContain('-');
    expect(source.subdir?.split('/') ?? []).not.toContain('..');
  });
  fc.assert(property, RUNS);
});

test("sources: a URL's password is never described", () => {
  const property = fc.property(fc.stringMatching(/^[\w@:%!$=+.-]{0,8}$/), (around) => {
    expect(describeSource(parseSource(`https://me:${around}SECRET${around}@example.test/a#b`))).toBe(
      'https://example.test/a#b',
    );
  });
  fc.assert(property, RUNS);
});

test('routes: what is found is in the tree', () => {
  const tasks = ['a', 'b', 'constructor'].map((key) => ({ key, name: key }));
  const routes = { manyOf: [{ key: 'a', routes: { oneOf: [{ key: 'b' }, { key: 'constructor' }] } }, { key: 'b' }] };
  const config = assemble({ origin: { prefix: '' }, config: { tasks, routes }, extended: new Map() });
  const property = fc.property(textOf('a', 'b', '/', ',', ' ', 'constructor', '__proto__'), (text) => {
    for (const entry of ownErrorsOnly(() => findRoutes(config, [text])) ?? [])
      expect(config.nodes.get(entry.route)).toBe(entry);
  });
  fc.assert(property, RUNS);
});

test('--set: nothing reaches a prototype', () => {
  const property = fc.property(
    fc.array(textOf('__proto__', 'constructor', 'prototype', 'toString', 'x', '.', '=', '1'), { maxLength: 3 }),
    (settings) => {
      ownErrorsOnly(() => nestDotted(Object.entries(parseSettings(settings))));
      expect([Object.keys(Object.prototype), Object.keys(Object), Object.keys(Object.prototype.toString)]).toEqual([
        [],
        [],
        [],
      ]);
    },
  );
  fc.assert(property, RUNS);
});

test('{{ }}: a value goes in once, as it is', () => {
  const texts = textOf('{{', '}}', '\\', '$', 'a', 'b.c', ' ', '"', '{', '}', '(', ')', '`', '/*');
  const property = fc.property(texts, texts, (text, a) => {
    ownErrorsOnly(() => expandText(text, { a }));
    expect(expandText('<{{ a }}>\\{{ a }}', { a })).toBe(`<${a}>{{ a }}`);
  });
  fc.assert(property, RUNS);
});

test('commands: a value stays one argument, and a quoted command splits back', () => {
  const texts = textOf('"', "'", '\\', ' ', 'a', '&&', '|', '>', '{{', '}}', '{{ a }}', '$(x)');
  const property = fc.property(texts, texts, (text, a) => {
    ownErrorsOnly(() => splitCommand(text, { a }));
    expect(splitCommand('run {{ a }} "x {{ a }}"', { a })).toEqual(['run', a, `x ${a}`]);
    if (process.platform !== 'win32') expect(splitCommand(quoteCommand([text, a]))).toEqual([text, a]);
  });
  fc.assert(property, RUNS);
});

test('__proto__ in --set, an answers file or merged data pollutes nothing', async () => {
  const box = sandbox();
  box.config(
    oneTask({
      actions: [
        { type: 'merge', to: 'a.json', data: JSON.parse('{"__proto__":{"x":1}}') },
        { type: 'write', to: 'x', content: '{{ ({}).x }}' },
      ],
    }),
  );
  box.write('.', { 'a.yaml': 'answers: { __proto__: { x: 1 }, constructor.prototype.x: 1 }' });
  expect((await box.run('--dir cfg app --set __proto__.x=1')).code).toBe(2);
  await box.ok('--dir cfg app --answers a.yaml --set constructor.prototype.x=1');
  expect(box.read('app/x')).toBe('');
});

test.skipIf(process.platform === 'win32')(
  'control characters from a config or an answer never reach our output raw',
  async () => {
    const box = sandbox();
    const nasty = '\u001b]0;x\u0007\u001b[2J\u009b\r\u202e';
    const task = {
      name: nasty,
      questions: [{ name: 'a', message: nasty }],
      actions: [
        { type: 'write', to: '{{ a }}', content: '{{ a }}' },
        { type: 'exec', command: 'node -p process.argv[1] {{ a }}' },
      ],
    };
    box.config(oneTask(task, { intro: nasty, outro: '{{ a }}' }));
    box.commit();
    let output = '';
    const set = ['--set', `a=${nasty}`];
    for (const args of [
      ['cfg', 'app'],
      ['routes', 'cfg'],
      ['cfg', 'app', '--diff', ...set],
      ['cfg', 'app', '--select', nasty],
      ['cfg', 'app', ...set],
      ['cfg', 'other', '--json', ...set],
    ]) {
      output += (await box.run(args)).all;
    }
    box.commit('cfg', {}, nasty.replace('\r', ''));
    output += (await box.ok('update app')).all;
    expect(output).toContain('\\x1b]0;x\\x07');
    expect(output).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
  },
);
