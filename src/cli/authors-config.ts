import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { LoadedConfig } from '../config/model.js';
import { openConfig } from '../operations/open-config.js';
import { folderSource } from '../source/source.js';
import type { Flags } from './flags.js';
import type { Session } from './session.js';
import { sourceFromFlags } from './source-from-flags.js';

/** The config that `validate`, `routes` and `test` are about. An author who names a folder means it as it is on disk. */
export async function loadAuthorsConfig(
  text: string | undefined,
  flags: Flags,
  { reporter }: Session,
): Promise<LoadedConfig> {
  const isWorkingCopy =
    text !== undefined &&
    flags.branch === undefined &&
    flags.dir === undefined &&
    existsSync(text) &&
    !existsSync(join(text, 'HEAD'));
  const named = isWorkingCopy ? folderSource(text, flags.subdir) : sourceFromFlags(text, flags);
  const source = named ?? (sourceFromFlags(undefined, { ...flags, dir: '.' }) as NonNullable<typeof named>);
  return openConfig(source, flags, reporter);
}
