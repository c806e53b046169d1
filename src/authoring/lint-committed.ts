// Every way in which the config that people fetch would differ from the author's folder.

import { join } from 'node:path';
import { inspect, pathInside, readOwnJson } from '../base/disk.js';
import { withTemporaryFolder } from '../base/temporary.js';
import { listSome } from '../base/wording.js';
import type { LoadedConfig } from '../config/model.js';
import { askGitForList } from '../source/local-git.js';
import { localPath } from '../source/package-specs.js';
import { isCached, topAround } from '../source/top-around.js';
import { itemAt } from '../tree/disk-tree.js';
import { sameContent, textOf } from '../tree/item.js';
import { portabilityProblems } from '../tree/portability.js';
import { asCommitted, filesInGit } from './scratch-git.js';

/** `used` are absolute paths. */
export async function lintCommitted({ folder }: LoadedConfig, used: string[]): Promise<string[]> {
  const { dir, source } = folder;
  const inside = (root: string): string[] => [
    ...new Set(used.flatMap((path) => (inspect(path) && pathInside(root, path)) || [])),
  ];
  const names = portabilityProblems(inside(dir), 'win32').map(
    (problem) => `The config cannot be checked out everywhere. ${problem}`,
  );
  if (!('dir' in source)) return names;
  const top = topAround(dir);
  const manifest = readOwnJson<{ dependencies?: Record<string, unknown> }>(join(dir, 'package.json'));
  const locals = Object.values(manifest?.dependencies ?? {}).flatMap(
    (spec) => localPath(String(spec).replace(/^(link|portal):/, 'file:'), dir) ?? [],
  );
  const outside = [...used, ...locals].filter(
    (path) => pathInside(top, path) === undefined && inspect(path) && !path.includes('node_modules') && !isCached(path),
  );
  const found = await withTemporaryFolder(async (scratch) => differencesIn(top, inside(top), scratch));
  if (outside.length > 0) found.set('lies outside its repository', outside);
  return [
    ...names,
    ...[...found].map(
      ([reason, paths]) =>
        `The committed config will differ from this folder, as this ${reason}: ${listSome(paths, 5)}`,
    ),
  ];
}

function differencesIn(top: string, paths: string[], scratch: string): Map<string, string[]> {
  const inGit = new Set(filesInGit(top, true, scratch));
  const copy = asCommitted(
    top,
    paths.filter((path) => inGit.has(path) && !inspect(join(top, path))?.isDirectory()),
    scratch,
  );
  const modes = new Map(
    (askGitForList(['ls-files', '-z', '--stage'], top) ?? []).map((line) => [
      line.slice(line.indexOf('\t') + 1),
      line.slice(0, 6),
    ]),
  );
  const submodules = [...modes].flatMap(([path, mode]) => (mode === '160000' ? `${path}/` : []));
  const ignoresModes = askGitForList(['config', '-z', '--bool', 'core.fileMode'], top)?.[0] === 'false';
  const reasonFor = (path: string): string | undefined => {
    const [mine, theirs] = [itemAt(join(top, path)), itemAt(join(copy, path))];
    if (submodules.some((each) => path.startsWith(each))) return undefined;
    if (mine?.kind === 'folder') return 'is an empty folder, which git does not keep (use "mkdir")';
    if (!theirs)
      return [...inGit].some((each) => each.endsWith('/') && path.startsWith(each))
        ? 'lies in a repository of its own'
        : 'is ignored by git';
    if (!sameContent(mine, theirs)) {
      const [one, other] = [mine, theirs].map((item) => textOf(item)?.text.replaceAll('\r\n', '\n'));
      return one !== undefined && one === other
        ? 'gets other line ends from .gitattributes'
        : 'is changed by .gitattributes';
    }
    const losesBit = ignoresModes && mine?.kind === 'file' && mine.executable && modes.get(path) !== '100755';
    return losesBit ? 'is not executable in git (use "git add --chmod=+x")' : undefined;
  };
  const found = new Map<string, string[]>();
  for (const path of paths) {
    const reason = reasonFor(path);
    if (reason) found.get(reason)?.push(path) ?? found.set(reason, [path]);
  }
  return found;
}
