import { usageError } from '../base/errors.js';
import { earlierSources } from '../source/history.js';
import { describeSource, folderSource, parseSource, type Source } from '../source/source.js';
import type { Flags } from './flags.js';
import type { Session } from './session.js';

/** The source that the command line names, if any. */
export function sourceFromFlags(text: string | undefined, flags: Flags): Source | undefined {
  if (flags.dir === undefined) return text === undefined ? undefined : parseSource(text, flags);
  if (text !== undefined) throw usageError('Give a source or --dir, not both.');
  if (flags.branch !== undefined) {
    throw usageError('--branch does not go with --dir, which takes the folder as it is on disk.', {
      hint: 'To use a branch of a local repository, give its path as the source, without --dir.',
    });
  }
  return folderSource(flags.dir, flags.subdir);
}

/** Reads `[source] [target]`. With `--dir` the first argument is the target. */
export async function sourceAndTarget(
  args: string[],
  flags: Flags,
  session: Session,
): Promise<{ source: Source; target: string }> {
  const [text, target = '.'] = flags.dir !== undefined && args.length < 2 ? [undefined, ...args] : args;
  return { source: sourceFromFlags(text, flags) ?? (await askForSource(flags, session)), target };
}

async function askForSource(flags: Flags, session: Session): Promise<Source> {
  const earlier = earlierSources().slice(0, 9);
  if (!session.interactive) {
    throw usageError('Name the config to set up from.', {
      details: earlier.map((source) => `Used before: ${describeSource(source)}`),
      hint: 'projectsetup <git-url> [folder], or projectsetup --dir <config> [folder]. See --help.',
    });
  }
  const terminal = await session.terminal();
  const options = [
    ...earlier.map((source) => ({ name: describeSource(source), value: source })),
    { name: 'Another one', value: null },
  ];
  const picked = earlier.length > 0 ? ((await terminal.pick('Which config?', options)) as Source | null) : null;
  if (picked && 'dir' in picked) return sourceFromFlags(undefined, { ...flags, dir: picked.dir }) as Source;
  if (picked)
    return parseSource(picked.url, { branch: flags.branch ?? picked.ref, subdir: flags.subdir ?? picked.subdir });
  return sourceFromFlags(await terminal.text("The config's git URL (or gh:owner/repo)"), flags) as Source;
}
