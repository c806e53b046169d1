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
  names: RegExp;
  /** A syntax tree takes some hundred times its text in memory. An update merges a larger file by lines, and the action refuses it. */
  megabytes: [inUpdate: number, inAction: number];
  load(): Syntax;
}

/** The tools that read these take JSON and YAML alike. */
const JSON_OR_YAML =
  /^\.(eslint|prettier|stylelint|release|lintstaged|commitlint|nyc|c8|postcss|markdownlint|remark|husky|graphql)rc$/;

const FORMATS: Format[] = [
  {
    name: 'JSON',
    names:
      /\.(json[c5]?|jsonld|geojson|webmanifest|importmap|avsc|code-workspace|code-snippets|sublime-(project|settings)|(babel|swc|jshint|jscs|parcel|bower|firebase|renovate|hint|all-contributors)rc|watchmanconfig)$/,
    megabytes: [8, 32],
    load: () => importSync(import('./json.js')).JSON_SYNTAX,
  },
  {
    name: 'YAML',
    names: /\.(ya?ml|cff|clang-format|clang-tidy|clangd|yamllint|gemrc|condarc)$/,
    megabytes: [2, 4],
    load: () => importSync(import('./yaml-syntax.js')).YAML_SYNTAX,
  },
  {
    name: 'TOML',
    names: /\.toml$|^pipfile$/,
    megabytes: [2, 4],
    load: () => importSync(import('./toml.js')).TOML_SYNTAX,
  },
  {
    name: 'INI',
    names: /\.(ini|cfg|editorconfig|npmrc|gitconfig|gitmodules|flake8|coveragerc|pypirc)$|^\.?pylintrc$/,
    megabytes: [8, 32],
    load: () => importSync(import('./ini.js')).INI_SYNTAX,
  },
  {
    name: '.env',
    names: /\.env$|^\.env\.(?!.*\b([cm]?[jt]s|sh|md)$)/,
    megabytes: [8, 32],
    load: () => importSync(import('./env.js')).ENV_SYNTAX,
  },
  {
    name: 'ignore',
    names: /^[._].*ignore$|\.(git|docker)ignore$/,
    megabytes: [8, 32],
    load: () => importSync(import('./line-list.js')).LINE_LIST_SYNTAX,
  },
  {
    name: 'requirements',
    names: /^(.+[-_.])?(requirements|constraints)([-_.].+)?\.(txt|in)$/,
    megabytes: [8, 32],
    load: () => importSync(import('./line-list.js')).LINE_LIST_SYNTAX,
  },
];

/** By the file's name. Only where that allows two formats does its `text` tell which. */
export function formatOf(path: string, text: string): Format | undefined {
  const named = path.toLowerCase().replace(/(^|\/)requirements\//, '$1requirements-');
  const name = named.slice(named.lastIndexOf('/') + 1).replace(/(?<=.)\.(example|sample|template|dist)$/, '');
  if (JSON_OR_YAML.test(name)) return FORMATS[/^\s*([{[]|\/[/*]|$)/.test(text) ? 0 : 1];
  return FORMATS.find(({ names }) => names.test(name));
}

const XML =
  /\.(xml|svg|xslt?|xsd|wsdl|plist|[a-z]{2,4}proj|props|targets|nuspec|resx|a?xaml|xlf|xliff|storyboard|xib|entitlements|iml|wxs|rss|atom|gpx|kml|pom|fxml|slnx|ruleset|runsettings|vsixmanifest|appxmanifest)(\.(dist|example))?$/i;

/** It is checked and escaped, but merged by lines. */
export function isXml(path: string, text: string): boolean {
  return XML.test(path) || /^\s*<\?xml\s/.test(text) || (/\.(config|manifest)$/i.test(path) && /^\s*</.test(text));
}
