import type { Tree } from '../tree/item.js';

/** The name for the config's version of a file that cannot be merged. `number` counts past names that are taken. */
export function besideName(path: string, number: number): string {
  return number === 1 ? `${path}.from-config` : `${path}.from-config-${number}`;
}

/** The path that such a file lies beside. Any other path comes back as it is. */
export function originalOf(path: string): string {
  return path.replace(/\.from-config(-\d+)?$/, '');
}

/** The old and new names of the files beside one that moves. */
export function besideMoves(from: string, to: string, project: Tree, number = 1): [string, string][] {
  const [old, next] = [besideName(from, number), besideName(to, number)];
  return project.get(old) && !project.get(next) ? [[old, next], ...besideMoves(from, to, project, number + 1)] : [];
}
