import type { Reporter } from '../secrets/reporter.js';
import { type GitOptions, git } from './git.js';

/** Files come out as they are in the repository, and none of the user's hooks run on our scratch copy. */
export const NEUTRAL_SETTINGS = [
  'core.autocrlf=false',
  'core.eol=lf',
  'core.longpaths=true',
  // Where links cannot be made, an error is better than a file that holds the link's text.
  'core.symlinks=true',
  'core.sparseCheckout=false',
  'core.fsmonitor=false',
  'core.attributesFile=.git/no-attributes',
  'core.hooksPath=.git/no-hooks',
  // Newer versions of git let a user make SHA-256 the default, which cannot fetch from a SHA-1 remote.
  'init.defaultObjectFormat=sha1',
  'gc.auto=0',
  'maintenance.auto=false',
];

/** Makes an empty repository for fetching `commit`, and gives the options for calls in it. */
export async function startRepository(folder: string, commit: string, reporter: Reporter): Promise<GitOptions> {
  const format = commit.length === 64 ? ['--object-format=sha256'] : [];
  const options = { cwd: folder, reporter, config: NEUTRAL_SETTINGS };
  await git(['init', '--template=', ...format], options);
  return options;
}
