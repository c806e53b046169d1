import { AsyncLocalStorage } from 'node:async_hooks';
import { expect, test } from 'vitest';
import { Reporter } from '../../../src/secrets/reporter.ts';
import { listening } from '../../support/applying.js';

test('steps, logs, output and warnings are masked', () => {
  const reporter = listening();
  reporter.secrets.add('hunter2');
  reporter.step('Using hunter2');
  reporter.log('info', 'Got hunter2');
  reporter.log('warn', 'Weak: hunter2');
  reporter.report({ type: 'output', text: 'hunter2\n' });
  expect(reporter.events).toEqual([
    { type: 'step', message: 'Using ********' },
    { type: 'log', level: 'info', message: 'Got ********' },
    { type: 'log', level: 'warn', message: 'Weak: ********' },
    { type: 'output', text: '********\n' },
  ]);
  expect(reporter.warnings).toEqual(['Weak: ********']);
});

test.each([
  ['warn', ['a', 'b']],
  ['info', ['a', 'b', 'a']],
])('only a warning is not said twice: %s', (level, said) => {
  const reporter = listening();
  for (const message of ['a', 'b', 'a']) reporter.log(level, message);
  expect(reporter.events.map(({ message }) => message)).toEqual(said);
});

test('without options nobody is at a terminal, and warnings are still kept', () => {
  const reporter = new Reporter();
  reporter.log('warn', 'Careful');
  expect(reporter).toMatchObject({ interactive: false, sharesOutput: false, gitSettings: [], warnings: ['Careful'] });
});

test('commands share the terminal only until there is a secret', () => {
  const reporter = new Reporter({ sharesOutput: true, interactive: true });
  expect([reporter.interactive, reporter.sharesOutput]).toEqual([true, true]);
  reporter.secrets.add('hunter2');
  expect([reporter.interactive, reporter.sharesOutput]).toEqual([true, false]);
});

test('a silenced reporter drops logs, but passes steps on and shares its secrets', () => {
  const reporter = listening();
  const silenced = reporter.silenced();
  silenced.secrets.add('hunter2');
  silenced.log('warn', 'Noise');
  silenced.step('Fetching');
  reporter.log('warn', 'hunter2');
  expect(reporter.events.map(({ message }) => message)).toEqual(['Fetching', '********']);
  expect(reporter.warnings).toEqual(['********']);
});

test('the listener does not run as part of the hook that spoke', () => {
  const [speaker, seen] = [new AsyncLocalStorage(), []];
  const reporter = new Reporter({ onProgress: () => seen.push(speaker.getStore()) });
  speaker.run('hook', () => reporter.step('Hello'));
  speaker.disable();
  expect(seen).toEqual([undefined]);
});
