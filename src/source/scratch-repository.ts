import { callersFolder } from '../base/working-folder.js';
import type { Reporter } from '../secrets/reporter.js';
import { type GitOptions, git } from './git.js';
import { includesFor } from './git-settings.js';
import { withoutCredentials } from './source.js';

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
  // A download stays a pack, which the cache keeps, and only then does git report its progress.
  'fetch.unpackLimit=1',
  'maintenance.auto=false',
];

/** Makes an empty repository for fetching from `url`, and gives the options for calls in it. */
export async function startRepository(
  folder: string,
  url: string,
  isSha256: boolean,
  reporter: Reporter,
): Promise<GitOptions> {
  const format = isSha256 ? ['--object-format=sha256'] : [];
  const options = {
    cwd: folder,
    reporter,
    config: NEUTRAL_SETTINGS,
    includes: conditionalSettings(url, folder, reporter),
  };
  await git(['init', '--template=', ...format], options);
  return options;
}

/** Makes the user's `includeIf` settings apply as they would to a clone of `url` at the project's place. */
export function conditionalSettings(
  url: string,
  cwd: string,
  { project = callersFolder(), gitSettings }: Reporter,
): string[] {
  return [`remote.source.url=${withoutCredentials(url)}`, ...includesFor(project, cwd), ...gitSettings];
}
