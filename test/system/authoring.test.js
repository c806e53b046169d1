import { expect, test } from 'vitest';
import { CLI, EXAMPLE, sandbox } from '../support/sandbox.js';
import { inTerminal } from '../support/terminal.js';

test("the example's routes install, lint and pass their tests", async () => {
  const command = 'npm install && npm run lint --if-present && npm run test --if-present';
  const { code, cases } = await sandbox().json(['test', EXAMPLE, '--max', '16', '--run', command]);
  expect([code, cases.filter(({ error }) => error)]).toEqual([0, []]);
  for (const route of ['kind/lib', 'kind/cli', 'kind/api/json', 'kind/api/site']) {
    for (const extra of ['extras/lint', 'extras/tests'])
      expect(cases.some(({ name }) => name.includes(route) && name.includes(`--select ${extra}`))).toBe(true);
  }
});

test.each([
  ['bash', ['bash', '--norc'], 'source ../script'],
  ['zsh', ['zsh', '-f'], 'autoload -U compinit; compinit -uD; source ../script'],
  ['fish', ['fish', '--no-config'], 'source ../script'],
])('%s completes commands, options, routes and answers', async (shell, command, load) => {
  const box = sandbox();
  box.write('.', {
    script: (await box.ok(['completion', shell])).stdout,
    'bin/projectsetup': {
      text: `#!/bin/sh\n[ "$1" = completion ] && exec node ${CLI} "$@"\necho "got:$*:end"\n`,
      mode: 0o755,
    },
  });
  await box.ok(['--dir', EXAMPLE, 'app', '--yes', '--no-install', '--set', 'git=false', '--skip', 'lint']);
  const terminal = inTerminal(box, [], {
    command,
    cwd: 'app',
    env: { HOME: box.root, PATH: `${box.path('bin')}:${box.env.PATH}` },
  });
  await terminal.answer('', `${load}; echo load''ed\r`);
  await terminal.answer('loaded', 'projectsetup upd\t', '--dry\t', '\r');
  await terminal.answer('got:update --dry-run:end', 'projectsetup cache cl\t', '\r');
  await terminal.answer('got:cache clean:end', 'projectsetup add extras/l\t', '--set lic\t', 'UNL\t', '\r');
  await terminal.answer('got:add extras/lint --set licence=UNLICENSED:end', 'exit\r');
  expect((await terminal.end()).code).toBe(0);
});
