import { cacheFolder } from '../../base/home.js';
import { cleanCache, listCache } from '../../source/cache.js';
import type { Flags } from '../flags.js';
import type { Session } from '../session.js';

function formatSize(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export async function run([action]: string[], _flags: Flags, { output }: Session): Promise<number> {
  const folder = cacheFolder();
  if (action === 'clean') {
    const freed = cleanCache();
    output.say(`Removed ${formatSize(freed)} from ${folder}.`);
    output.json({ ok: true, folder, freed });
    return 0;
  }
  const configs = listCache();
  for (const { url, commit, refs, bytes } of configs) {
    output.show(
      ['yellow', commit.slice(0, 7)],
      `  ${url}  `,
      ['cyan', refs.join(', ')],
      ['dim', `  ${formatSize(bytes)}`],
    );
  }
  output.say(['dim', configs.length === 0 ? `No config is cached in ${folder}.` : `In ${folder}`]);
  output.json({ ok: true, folder, configs });
  return 0;
}
