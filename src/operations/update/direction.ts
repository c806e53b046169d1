import { usageError } from '../../base/errors.js';
import { count, listSome } from '../../base/wording.js';
import type { LoadedConfig } from '../../config/model.js';
import type { UpdateContext } from './replan.js';

/**
 * Says when an update to `commit` goes back, and refuses one that leaves a migration behind, as those only run forward.
 * Gives true when `--force` was spent on that.
 */
export async function checkDirection(
  config: LoadedConfig,
  commit: string | undefined,
  { setup, pool, options, reporter }: Pick<UpdateContext, 'setup' | 'pool' | 'options' | 'reporter'>,
): Promise<boolean> {
  const [recorded, { source }] = [setup.source.commit, config.folder];
  if (!commit || !recorded || commit === recorded) return false;
  const crossed = setup.migrations?.filter((id) => !config.migrations.some(({ key }) => key === id)) ?? [];
  // A check does not pay for the history without a reason.
  if (options.check && crossed.length === 0 && options.branch === undefined) return false;
  if (await pool.follows(source, commit, recorded)) return false;
  const goesBack = await pool.follows(source, recorded, commit);
  const [from, to] = [recorded, commit].map((each) => each.slice(0, 7));
  const way = goesBack
    ? `This goes back from ${from} to an older commit of the config, ${to}`
    : `The config's commit ${to} is not known to follow this project's, ${from}`;
  const migrations = `${count(crossed.length, 'migration')} that this project has had: ${listSome(crossed)}`;
  if (crossed.length === 0) {
    if (goesBack) reporter.log('warn', `${way}.`);
    return false;
  }
  if (!options.check && options.onConflict !== 'overwrite') {
    throw usageError(`${way}. It lacks ${migrations}.`, {
      hint: 'A migration cannot be reversed, so the project would be left half way. To go there anyway: projectsetup update --force, with the same options.',
    });
  }
  reporter.log('warn', `${way}. It lacks ${migrations}. What those did stays.`);
  return true;
}
