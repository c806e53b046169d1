// How the project's formatter lays JSON out, as far as its settings can be read without running them.
import { dirname } from 'node:path';
import { inspect } from '../base/disk.js';
import { getDotted, isPlainObject, type PlainObject } from '../base/objects.js';
import { guessFormat, parseData } from '../formats/data-file.js';
import { DiskTree } from '../tree/disk-tree.js';
import { type Tree, textOf } from '../tree/item.js';

export interface JsonStyle {
  usesTabs: boolean;
  /** Of one level, which for a tab still counts towards a line's width. */
  indentWidth: number;
  lineWidth: number;
  /** No list stands on one line. */
  expands?: boolean;
}

export const USUAL_STYLE: JsonStyle = { usesTabs: false, indentWidth: 2, lineWidth: 80 };

const PRETTIER = /^(\.prettierrc(\.\w+)?|prettier\.config\.\w+)$/;

/** Looks in `project`, and with its `root` also in the folders above it, up to the repository's root. */
export function formatterStyle(project: Tree, root?: string): JsonStyle {
  const folders = [project];
  for (let folder = root; folder && dirname(folder) !== folder && !inspect(`${folder}/.git`); folder = dirname(folder))
    folders.push(new DiskTree(dirname(folder), true));
  const nearest = (read: (folder: Tree) => string | undefined): string | undefined => {
    for (const folder of folders) {
      const text = attempt(() => read(folder));
      if (text !== undefined) return text;
    }
    return undefined;
  };
  const named =
    (...names: string[]) =>
    (folder: Tree) =>
      textOf(names.map((name) => folder.get(name)).find(Boolean))?.text;
  const editorconfig = nearest(named('.editorconfig'));
  const biome = nearest(named('biome.json', 'biome.jsonc'));
  const ofBiome = biome === undefined ? undefined : fromBiome(dataIn(biome), editorconfig);
  if (ofBiome) return ofBiome;
  const prettier = nearest((folder) => {
    const manifest = named('package.json')(folder);
    const inManifest = manifest && /"prettier"\s*:\s*\{/.test(manifest) ? dataIn(manifest).prettier : undefined;
    return inManifest
      ? JSON.stringify(inManifest)
      : named(...folder.list('').filter((name) => PRETTIER.test(name)))(folder);
  });
  const { useTabs, tabWidth, printWidth } = prettierSettings(prettier ?? '');
  return overlay(fromEditorconfig(editorconfig, USUAL_STYLE), useTabs, tabWidth, printWidth);
}

/** Settings that cannot be read only cost the record its layout. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function dataIn(text: string): PlainObject {
  const data = attempt(() => parseData(text, guessFormat(text), ''));
  return isPlainObject(data) ? data : {};
}

function overlay(style: JsonStyle, usesTabs: unknown, indentWidth: unknown, lineWidth: unknown): JsonStyle {
  const number = (given: unknown, most: number): number | undefined =>
    Number(given) >= 1 && Number(given) <= most ? Number(given) : undefined;
  return {
    usesTabs: typeof usesTabs === 'boolean' ? usesTabs : style.usesTabs,
    indentWidth: number(indentWidth, 24) ?? style.indentWidth,
    lineWidth: number(lineWidth, 10_000) ?? style.lineWidth,
  };
}

const fitsRecord = (glob: unknown): boolean =>
  /^(\*\*\/)?(\*\*?|\*\.json|.*\{(.*,)?(\*\.)?json(,.*)?\})$/.test(String(glob));

function fromEditorconfig(text: string | undefined, style: JsonStyle): JsonStyle {
  const settings = new Map<string | undefined, string | undefined>();
  let applies = false;
  for (const [, section, key, value] of text?.matchAll(/^[ \t]*(?:\[(.*)\]|(\w+)[ \t]*=[ \t]*(\S+))/gm) ?? []) {
    if (section !== undefined) applies = fitsRecord(section);
    else if (applies) settings.set(key, value?.toLowerCase());
  }
  const kind = settings.get('indent_style');
  const width = (kind === 'tab' && settings.get('tab_width')) || settings.get('indent_size');
  return overlay(style, kind && kind === 'tab', width, settings.get('max_line_length'));
}

function fromBiome(config: PlainObject, editorconfig: string | undefined): JsonStyle | undefined {
  const setting = (name: string): unknown =>
    getDotted(config, `json.formatter.${name}`) ?? getDotted(config, `formatter.${name}`);
  if (setting('enabled') === false) return undefined;
  const usual = { ...USUAL_STYLE, usesTabs: true };
  const kind = setting('indentStyle');
  const style = setting('useEditorconfig') ? fromEditorconfig(editorconfig, usual) : usual;
  return {
    ...overlay(style, kind && kind === 'tab', setting('indentWidth'), setting('lineWidth')),
    expands: setting('expand') === 'always',
  };
}

/** Of a config in JavaScript or TOML, only settings that are written out count. */
function prettierSettings(text: string): PlainObject {
  if (/^\s*[{/]/.test(text) || (/\boverrides\b/.test(text) && !/\bexports?\b/.test(text))) {
    const { overrides, ...settings } = dataIn(text);
    const fitting = [overrides ?? []]
      .flat()
      .filter((each) => isPlainObject(each) && [each.files].flat().some(fitsRecord));
    if (Object.keys(settings).length + fitting.length > 0)
      return Object.assign(settings, ...fitting.map((each) => (each as PlainObject).options));
  }
  const written = [...text.matchAll(/\b(useTabs|tabWidth|printWidth)["']?\s*[:=]\s*(true|false|[1-9]\d*)/g)].reverse();
  return Object.fromEntries(written.map(([, name, value]) => [name, JSON.parse(value as string)]));
}
