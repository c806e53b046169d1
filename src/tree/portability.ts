import { usageError } from '../base/errors.js';
import { parentOf } from './item.js';
import { foldPath } from './spellings.js';

// biome-ignore lint/suspicious/noControlCharactersInRegex: a Unicode class would slow every start.
const WINDOWS_REFUSES = /(^|\/)(con|prn|aux|nul|com\d|lpt\d)(\.[^/]*)?(\/|$)|[<>:"|?*\\\0-\x1f\x7f-\x9f]|[. ](\/|$)/i;

/** The names that `platform` cannot hold, or not side by side. */
export function portabilityProblems(paths: string[], platform: string): string[] {
  if (platform !== 'win32' && platform !== 'darwin') return [];
  const refused = platform === 'win32' ? paths.filter((path) => WINDOWS_REFUSES.test(path)) : [];
  const problems = refused.map((path) => `Windows does not allow the name "${path}".`);
  const withFolders = new Set(paths);
  for (const path of withFolders) if (parentOf(path) !== '') withFolders.add(parentOf(path));
  const byFoldedName = new Map<string, string>();
  for (const path of withFolders) {
    const twin = byFoldedName.get(foldPath(path));
    if (twin) problems.push(`"${twin}" and "${path}" would be one name on Windows and macOS.`);
    byFoldedName.set(foldPath(path), path);
  }
  return problems;
}

export function checkPortability(paths: string[]): void {
  const problems = portabilityProblems(paths, process.platform);
  if (problems.length > 0) throw usageError('Some files cannot be written on this system:', { details: problems });
}
