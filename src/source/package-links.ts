// A node_modules of links in the config's folder, for what finds packages by itself: workers, child scripts, old hooks.

import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, namesIn, removeTree } from '../base/disk.js';
import { isRunning } from '../base/processes.js';

const MARK = '.projectsetup-links';
/** With a process's id. One with 0 stands for a config that keeps its links. */
const USER = '.projectsetup-user-';

/** Each node_modules that this process uses, and the install that it leads to. */
const linked = new Map<string, string>();

/** An author's own node_modules is left alone. Unless they are `lasting`, the links go with the last run that uses them. */
export function linkPackages(dir: string, installFolder: string, lasting: boolean): void {
  const modules = join(dir, 'node_modules');
  if (linked.get(modules) === installFolder && !lasting) return;
  try {
    if (inspect(modules) && !isOurs(modules)) return;
    mkdirSync(modules, { recursive: true });
    const mark = join(modules, MARK);
    if (!existsSync(mark)) writeFileSync(mark, '');
    writeFileSync(join(modules, USER + (lasting ? 0 : process.pid)), '');
    if (linked.size === 0) process.once('exit', unlinkPackages);
    linked.set(modules, installFolder);
    if (readFileSync(mark, 'utf8') === installFolder) return;
    writeFileSync(join(modules, '.gitignore'), '*\n');
    for (const name of namesIn(modules))
      if (inspect(join(modules, name))?.isSymbolicLink()) rmSync(join(modules, name));
    for (const name of namesIn(join(installFolder, 'node_modules'))) {
      if (name !== '.package-lock.json')
        symlinkSync(join(installFolder, 'node_modules', name), join(modules, name), 'junction');
    }
    writeFileSync(mark, installFolder);
  } catch {
    // A read-only folder, or another run doing the same. Imports work without the links.
  }
}

export function unlinkPackages(): void {
  process.off('exit', unlinkPackages);
  for (const modules of linked.keys()) {
    try {
      rmSync(join(modules, USER + process.pid), { force: true });
      const users = namesIn(modules).flatMap((name) => (name.startsWith(USER) ? Number(name.slice(USER.length)) : []));
      if (isOurs(modules) && !users.some((pid) => pid === 0 || isRunning(pid))) removeTree(modules);
    } catch {
      // The next run removes them.
    }
  }
  linked.clear();
}

/** False once a package manager has installed into it. */
function isOurs(modules: string): boolean {
  const isOurFile = (name: string): boolean => name === MARK || name === '.gitignore' || name.startsWith(USER);
  return (
    existsSync(join(modules, MARK)) &&
    namesIn(modules).every((name) => isOurFile(name) || inspect(join(modules, name))?.isSymbolicLink())
  );
}
