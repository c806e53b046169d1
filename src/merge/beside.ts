/** The name for the config's version of a file that cannot be merged. `number` counts past names that are taken. */
export function besideName(path: string, number: number): string {
  return number === 1 ? `${path}.from-config` : `${path}.from-config-${number}`;
}

/** The path that such a file lies beside. Any other path comes back as it is. */
export function originalOf(path: string): string {
  return path.replace(/\.from-config(-\d+)?$/, '');
}
