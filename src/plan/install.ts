import type { DataDocument } from '../formats/document.js';
import { textAt } from '../formats/identity.js';
import { NPM_SECTIONS } from '../formats/npm-sections.js';
import { type Member, memberAt } from '../formats/syntax.js';

/**
 * Adds packages to a package.json. One that it has keeps its section and its version, unless the config needs it at run
 * time or asks for a higher one. Gives a sentence for each version that stays without being comparable.
 */
export function addPackages(manifest: DataDocument, additions: Record<string, Record<string, string>>): string[] {
  const notes: string[] = [];
  for (const [wantedSection, packages] of Object.entries(additions)) {
    for (const [name, wanted] of Object.entries(packages)) {
      const sectionOf = (key: string): Member | undefined => memberAt(manifest.content?.value, key);
      const present = [wantedSection, ...NPM_SECTIONS].find((key) => memberAt(sectionOf(key)?.value, name));
      const had = present && textAt(sectionOf(present)?.value, name);
      const section = present === 'devDependencies' ? wantedSection : (present ?? wantedSection);
      if (present && present !== section) manifest.remove(sectionOf(present) as Member, name);
      const isHigher = had === undefined || had === wanted || isAbove(wanted, had);
      if (isHigher === undefined && wanted !== 'latest')
        notes.push(`package.json keeps ${name} at "${had}", where the config asks for "${wanted}".`);
      manifest.merge({ [section]: { [name]: isHigher ? wanted : had } });
    }
  }
  return notes;
}

/** Undefined unless both are ranges of versions. */
function isAbove(wanted: string, had: string): boolean | undefined {
  const { minVersion, validRange } = importSync(import('../base/versions.js'));
  const [least, current] = [wanted, had].map((range) => (validRange(range) ? minVersion(range) : null));
  return least && current ? least.compare(current) > 0 : undefined;
}
