// How languages write strings and comments.

export interface Quoting {
  open: string;
  close: string;
  /** `backslash` escapes, a `doubled` quote, a `shell`'s rules, or `none`. `quote only` is as in PHP's single quotes. */
  escapes: 'backslash' | 'quote only' | 'doubled' | 'shell' | 'none';
  spansLines?: boolean;
  /** What starts an expression inside it. A backslash makes that text, unless `escapeStart` does. */
  starts?: RegExp;
  escapeStart?: (start: string) => string;
  /** `${ }` holds code, which may hold strings. */
  nests?: boolean;
}

export interface Language {
  names: RegExp;
  lineComments: string[];
  blockComment?: [string, string];
  /** Of two that start alike, the longer comes first. */
  quotings: Quoting[];
  hasRegExps?: boolean;
  /** Letters before a quote may make it raw (r) or a format (f). */
  hasPrefixes?: boolean;
  /** A `#` only starts a comment after a space, and a backslash escapes outside of strings too. */
  isShell?: boolean;
}

const quoting = (open: string, escapes: Quoting['escapes'], more?: Partial<Quoting>): Quoting => ({
  open,
  close: open,
  escapes,
  ...more,
});
const LINES = { spansLines: true };
const [DOUBLE, SINGLE] = [quoting('"', 'backslash'), quoting("'", 'backslash')];
const TRIPLE = quoting('"""', 'backslash', LINES);
const DOLLAR = { starts: /\$(?=[{a-z_])/gi };
const C = { lineComments: ['//'], blockComment: ['/*', '*/'] as [string, string] };
const HASH = { lineComments: ['#'] };

export const JAVASCRIPT: Language = {
  names: /\.([cm]?[jt]sx?|vue|svelte|astro)$/,
  ...C,
  quotings: [DOUBLE, SINGLE, quoting('`', 'backslash', { ...LINES, starts: /\$(?=\{)/g, nests: true })],
  hasRegExps: true,
};
export const JSON_LIKE: Language = {
  names: /\.(jsonl|ndjson|ipynb|arb|har|jsonnet|tfstate)$/,
  ...C,
  quotings: [DOUBLE, SINGLE],
};
export const TOML: Language = {
  names: /\.toml$/,
  ...HASH,
  quotings: [TRIPLE, quoting("'''", 'none', LINES), DOUBLE, quoting("'", 'none')],
};
export const SHELL: Language = {
  names: /\.(sh|bash|zsh|envrc|bashrc|zshrc|dockerfile)$|^(docker|container)file(\..*)?$/,
  ...HASH,
  quotings: [quoting('"', 'shell', LINES), quoting("'", 'shell', LINES)],
  isShell: true,
};

const LANGUAGES: Language[] = [
  JAVASCRIPT,
  JSON_LIKE,
  TOML,
  SHELL,
  {
    names: /\.(pyi?|bzl|bazel)$/,
    ...HASH,
    quotings: [TRIPLE, quoting("'''", 'backslash', LINES), DOUBLE, SINGLE],
    hasPrefixes: true,
  },
  { names: /\.(java|scala|sbt|swift|c|h|cc|cpp|hpp|m|mm|proto|zig|sol)$/, ...C, quotings: [TRIPLE, DOUBLE, SINGLE] },
  {
    names: /\.cs$/,
    ...C,
    quotings: [
      quoting('"""', 'none', LINES),
      quoting('@"', 'doubled', { ...LINES, close: '"' }),
      quoting('$"', 'backslash', { close: '"', starts: /[{}]/g, escapeStart: (brace) => brace + brace }),
      DOUBLE,
      SINGLE,
    ],
  },
  { names: /\.go$/, ...C, quotings: [DOUBLE, SINGLE, quoting('`', 'none', LINES)] },
  // A lone ' starts a lifetime, and only a character in quotes may hide a ".
  {
    names: /\.rs$/,
    ...C,
    quotings: [
      quoting('r#"', 'none', { ...LINES, close: '"#' }),
      quoting('\'"', 'none', { close: "'" }),
      { ...DOUBLE, ...LINES },
    ],
    hasPrefixes: true,
  },
  {
    names: /\.kts?$/,
    ...C,
    quotings: [quoting('"""', 'none', { ...LINES, ...DOLLAR }), { ...DOUBLE, ...DOLLAR, nests: true }, SINGLE],
  },
  {
    names: /\.(groovy|gradle)$|^jenkinsfile$/,
    ...C,
    quotings: [
      { ...TRIPLE, starts: /\$/g },
      quoting("'''", 'backslash', LINES),
      { ...DOUBLE, starts: /\$/g, nests: true },
      SINGLE,
    ],
  },
  {
    names: /\.dart$/,
    ...C,
    quotings: [TRIPLE, quoting("'''", 'backslash', LINES), DOUBLE, SINGLE].map((each) => ({
      ...each,
      starts: /\$/g,
      nests: true,
    })),
    hasPrefixes: true,
  },
  {
    names: /\.php$/,
    ...C,
    lineComments: ['//', '#'],
    quotings: [{ ...DOUBLE, ...LINES, ...DOLLAR }, quoting("'", 'quote only', LINES)],
  },
  {
    names: /\.(rb|gemspec|podspec|rake|exs?|cr)$|^(gem|rake|pod|vagrant)file$/,
    ...HASH,
    quotings: [{ ...DOUBLE, ...LINES, starts: /#(?=[{$@])/g }, quoting("'", 'quote only', LINES)],
  },
  {
    names: /\.p[lm]$/,
    ...HASH,
    quotings: [{ ...DOUBLE, ...LINES, starts: /[$@]/g }, quoting("'", 'quote only', LINES)],
  },
  {
    names: /\.(tf|tfvars|hcl)$/,
    ...C,
    lineComments: ['#', '//'],
    quotings: [{ ...DOUBLE, starts: /[$%](?=\{)/g, escapeStart: (sign) => sign + sign, nests: true }],
  },
  { names: /\.cmake$|^cmakelists\.txt$/, ...HASH, quotings: [{ ...DOUBLE, ...LINES, starts: /\$(?=\w*\{)/g }] },
  { names: /\.lua$/, lineComments: ['--'], quotings: [DOUBLE, SINGLE] },
  { names: /\.sql$/, ...C, lineComments: ['--'], quotings: [quoting("'", 'doubled', LINES), quoting('"', 'doubled')] },
  {
    names: /\.ps[md]?1$/,
    ...HASH,
    quotings: [
      quoting("'", 'doubled', LINES),
      quoting('"', 'doubled', { ...LINES, starts: /[$`]/g, escapeStart: (sign) => `\`${sign}` }),
    ],
  },
  { names: /\.(css|scss|less)$/, ...C, lineComments: [], quotings: [DOUBLE, SINGLE] },
  { names: /\.(graphql|gql|r)$/, ...HASH, quotings: [quoting('"""', 'none', LINES), DOUBLE] },
];

/** `name` is in lower case. */
export function languageOf(name: string, text: string): Language | undefined {
  const program = /^#!.*\b(node|python|(ba|z)?sh)[\d.]*\b/.exec(text)?.[1];
  const named = program ? `a.${{ node: 'js', python: 'py' }[program] ?? 'sh'}` : name;
  return LANGUAGES.find(({ names }) => names.test(named));
}
