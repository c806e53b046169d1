import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { toPosix } from '../base/disk.js';
import { inheritedIn } from '../base/environment.js';
import { failure } from '../base/errors.js';
import { quoteCommand } from '../base/escaping.js';
import { guardingVariables } from '../base/script-guard.js';
import { patienceInSeconds, tookTooLong } from './worker/workers.js';

/** Runs the shell command of `--run` in a clone, and throws if it fails. Installs in it run none of the project's scripts. */
export async function runCheck(command: string, cwd: string, cancel: AbortSignal | undefined): Promise<void> {
  const { runProgram } = await import('../base/run-program.js');
  const timeout = AbortSignal.timeout(patienceInSeconds() * 1000);
  const inherited = inheritedIn(cwd);
  const path = Object.keys(inherited).find((name) => /^path$/i.test(name)) ?? 'PATH';
  const { problem, output } = await runProgram([command], {
    cwd,
    signal: AbortSignal.any([timeout, ...(cancel ? [cancel] : [])]),
    shell: true,
    env: { ...guardingVariables(inherited), [path]: writeStandIns(`${cwd}.bin`) + delimiter + inherited[path] },
  }).catch((error) => {
    throw timeout.aborted ? tookTooLong(`"${command}"`) : error;
  });
  if (problem) throw failure(`"${command}" ${problem} after the update.`, { details: output });
}

/** With scripts off, `npm test` leaves out `pretest` and passes where it should fail. These turn them on for such a call. */
function writeStandIns(folder: string): string {
  mkdirSync(folder, { recursive: true });
  for (const manager of ['npm', 'yarn']) {
    const words = [process.execPath, join(import.meta.dirname, 'manager-stand-in.cjs'), folder, manager];
    writeFileSync(join(folder, manager), `#!/bin/sh\nexec ${quoteCommand(words.map(toPosix), 'posix')} "$@"\n`, {
      mode: 0o755,
    });
    writeFileSync(
      join(folder, `${manager}.cmd`),
      `@${words.map((word) => `"${word.replaceAll('%', '%%')}"`).join(' ')} %*\r\n`,
    );
  }
  return folder;
}
