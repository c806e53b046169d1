// The commands that do a setup again.

import { inspect, namesIn, realPath, removeTree, uniqueName, writePrivateFile } from '../base/disk.js';
import type { SetupError } from '../base/errors.js';
import { quoteCommand } from '../base/escaping.js';
import { stateFolder } from '../base/home.js';
import type { Interview } from '../interview/interview.js';
import { sourceArguments } from '../source/source.js';
import type { Flags } from './flags.js';
import type { Output } from './output.js';
import { nameOfFolder } from './summary.js';

const KEPT_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;

/** Gives the path of an answers file, unless that cannot be written. */
function saved({ answerSet }: Interview): string | undefined {
  const path = stateFolder('retries', `${uniqueName()}.json`);
  try {
    for (const name of namesIn(stateFolder('retries'))) {
      const old = stateFolder('retries', name);
      if (Date.now() - (inspect(old)?.mtimeMs ?? 0) > KEPT_MILLISECONDS) removeTree(old);
    }
    writePrivateFile(path, `${JSON.stringify(answerSet, null, 2)}\n`);
    return path;
  } catch {
    return undefined;
  }
}

/** Saves the answers of a run that failed, and adds the command that tries again with them to the error. */
export function offerRetry(error: SetupError, interview: Interview, target: string, flags: Flags): void {
  const path = saved(interview);
  // The run's own error matters more.
  if (!path) return;
  const switches = [
    '--yes',
    '--force',
    '--skip-existing',
    '--offline',
    '--dry-run',
    '--diff',
    '--no-install',
    '--no-record',
  ];
  const command = quoteCommand([
    ...['projectsetup', 'new', ...sourceArguments(interview.config.folder.source), target],
    ...['--answers', path, ...switchesIn(flags, switches)],
  ]);
  const { secretNames } = interview.questioner;
  const secrets = secretNames.length > 0 ? `\nSecrets are not saved, so give ${secretNames.join(' and ')} again.` : '';
  error.hint = `${error.hint ? `${error.hint}\n` : ''}Your answers are saved. To try again with them:\n  ${command}${secrets}`;
}

export function printNextSteps(interview: Interview, target: string, flags: Flags, output: Output): void {
  const { secretNames } = interview.questioner;
  const folder = nameOfFolder(realPath(target));
  const given = interview.flags;
  // A tab or a line break does not survive being copied from the screen.
  const file = given.some((flag) => /\p{Cc}/u.test(flag)) ? saved(interview) : undefined;
  const isHere = realPath(target) === realPath('.');
  output.say(
    `\nTo repeat this run${secretNames.length > 0 ? ` (it asks for ${secretNames.join(' and ')} again)` : ''}:`,
  );
  output.command([
    ...['projectsetup', ...sourceArguments(interview.config.folder.source), isHere ? '.' : asPath(folder)],
    ...[...(file ? ['--answers', file] : given), ...switchesIn(flags, ['--no-install', '--no-record'])],
  ]);
  if (isHere) return;
  output.say('Next:');
  output.command(['cd', asPath(folder)]);
}

/** A name that could be taken for a flag gets its folder in front. */
function asPath(name: string): string {
  return name.startsWith('-') ? `./${name}` : name;
}

function switchesIn(flags: Flags, names: string[]): string[] {
  const isOn: Record<string, boolean | undefined> = {
    '--yes': flags.yes,
    '--force': flags.force,
    '--skip-existing': flags.skipExisting,
    '--offline': flags.offline,
    '--dry-run': flags.dryRun,
    '--diff': flags.diff,
    '--no-install': flags.install === false,
    '--no-record': flags.record === false,
  };
  return names.filter((name) => isOn[name]);
}
