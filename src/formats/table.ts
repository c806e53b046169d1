import type { Member } from './syntax.js';

/** What a format's module provides. */
export interface Syntax {
  /** Takes text with `\n` line ends. Throws on a mistake. */
  parse(text: string, name: string): Member;
  /** A file that holds just `data`. Left out where the `merge` action makes no sense. */
  write?(data: object, style: Style): string;
  /** Set where maps are sections, each under a header with its full name. */
  spellKeys?(keys: string[]): string;
}

/** How the file that takes new text is written. */
export interface Style {
  /** That file's text. */
  sample: string;
  path?: string;
  isFlow?: boolean;
  /** The quote that the value had before. */
  quote?: string;
}

export interface Format {
  name: 'JSON' | 'YAML' | 'TOML' | 'INI' | '.env' | 'ignore' | 'requirements';
  endings: string[];
  /** For names that their ending does not give away. */
  isNamed?(name: string): boolean;
  /** A syntax tree takes some hundred times its text in memory. An update merges a larger file by lines, and the action refuses it. */
  megabytes: [inUpdate: number, inAction: number];
  load(): Syntax;
}

// Lists, as an expression for each kind would cost every run a few milliseconds to compile.
const words = (text: string): string[] => text.split(' ');

/** The tools that read these take JSON and YAML alike. */
const JSON_OR_YAML = words(
  '.eslintrc .prettierrc .stylelintrc .releaserc .lintstagedrc .commitlintrc .nycrc .c8rc .postcssrc .markdownlintrc .remarkrc .huskyrc .graphqlrc',
);
const OF_A_SAMPLE = words('example sample template dist');

const FORMATS: Format[] = [
  {
    name: 'JSON',
    endings: words(
      'json jsonc json5 jsonld geojson webmanifest importmap avsc code-workspace code-snippets sublime-project sublime-settings babelrc swcrc jshintrc jscsrc parcelrc bowerrc firebaserc renovaterc hintrc all-contributorsrc watchmanconfig',
    ),
    megabytes: [8, 32],
    load: () => importSync(import('./json.js')).JSON_SYNTAX,
  },
  {
    name: 'YAML',
    endings: words('yml yaml cff clang-format clang-tidy clangd yamllint gemrc condarc'),
    megabytes: [2, 4],
    load: () => importSync(import('./yaml-syntax.js')).YAML_SYNTAX,
  },
  {
    name: 'TOML',
    endings: ['toml'],
    isNamed: (name) => name === 'pipfile',
    megabytes: [2, 4],
    load: () => importSync(import('./toml.js')).TOML_SYNTAX,
  },
  {
    name: 'INI',
    endings: words('ini cfg editorconfig npmrc gitconfig gitmodules flake8 coveragerc pypirc'),
    isNamed: (name) => name === 'pylintrc' || name === '.pylintrc',
    megabytes: [8, 32],
    load: () => importSync(import('./ini.js')).INI_SYNTAX,
  },
  {
    name: '.env',
    endings: ['env'],
    isNamed: (name) => name.startsWith('.env.') && !/\b([cm]?[jt]s|sh|md)$/.test(name),
    megabytes: [8, 32],
    load: () => importSync(import('./env.js')).ENV_SYNTAX,
  },
  {
    name: 'ignore',
    endings: words('gitignore dockerignore'),
    isNamed: (name) => name.endsWith('ignore') && (name[0] === '.' || name[0] === '_'),
    megabytes: [8, 32],
    load: () => importSync(import('./line-list.js')).LINE_LIST_SYNTAX,
  },
  {
    name: 'requirements',
    endings: [],
    isNamed: (name) =>
      (name.includes('requirements') || name.includes('constraints')) &&
      /^(.+[-_.])?(requirements|constraints)([-_.].+)?\.(txt|in)$/.test(name),
    megabytes: [8, 32],
    load: () => importSync(import('./line-list.js')).LINE_LIST_SYNTAX,
  },
];

const endingOf = (name: string): string => (name.includes('.') ? name.slice(name.lastIndexOf('.') + 1) : '');

function withoutEnding(name: string, endings: string[]): string {
  return name.lastIndexOf('.') > 0 && endings.includes(endingOf(name)) ? name.slice(0, name.lastIndexOf('.')) : name;
}

/** By the file's name. Only where that allows two formats does its `text` tell which. */
export function formatOf(path: string, text: string): Format | undefined {
  const named = `/${path.toLowerCase()}`.replace('/requirements/', '/requirements-');
  const name = withoutEnding(named.slice(named.lastIndexOf('/') + 1), OF_A_SAMPLE);
  if (JSON_OR_YAML.includes(name)) return FORMATS[/^\s*([{[]|\/[/*]|$)/.test(text) ? 0 : 1];
  const ending = endingOf(name);
  return FORMATS.find(({ endings, isNamed }) => endings.includes(ending) || isNamed?.(name));
}

const XML = words(
  'xml svg xsl xslt xsd wsdl plist props targets nuspec resx xaml axaml xlf xliff storyboard xib entitlements iml wxs rss atom gpx kml pom fxml slnx ruleset runsettings vsixmanifest appxmanifest',
);

/** It is checked and escaped, but merged by lines. */
export function isXml(path: string, text: string): boolean {
  const name = path.toLowerCase();
  const ending = endingOf(withoutEnding(name, ['dist', 'example']));
  if (XML.includes(ending) || (ending.endsWith('proj') && /^[a-z]{2,4}proj$/.test(ending))) return true;
  return ['config', 'manifest'].includes(endingOf(name)) ? /^\s*</.test(text) : /^\s*<\?xml\s/.test(text);
}
