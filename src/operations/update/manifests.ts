import { own, type PlainObject, sameData } from '../../base/objects.js';
import { parseData } from '../../formats/data-file.js';
import { ALL_NPM_SECTIONS } from '../../formats/npm-sections.js';
import type { Change } from '../../tree/changes.js';
import { type Item, textOf } from '../../tree/item.js';

export function isManifest({ path }: { path: string }): boolean {
  return /(^|\/)package\.json$/.test(path);
}

export function changesDependencies(
  { before, after }: Pick<Change, 'before' | 'after'>,
  sections = ALL_NPM_SECTIONS,
): boolean {
  return !sameData(sectionsOf(before, sections), sectionsOf(after, sections));
}

function sectionsOf(item: Item | undefined, sections: string[]): unknown {
  try {
    const manifest = parseData(textOf(item)?.text ?? '', 'json', 'package.json') as PlainObject | undefined;
    return sections.map((section) => own(manifest, section) ?? {});
  } catch {
    return undefined;
  }
}
