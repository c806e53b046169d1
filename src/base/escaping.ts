const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;' };

export type Escape = (value: unknown) => string;

export function asText(value: unknown): string {
  return value === undefined || value === null ? '' : String(value);
}

export function escapeJson(value: unknown): string {
  return JSON.stringify(asText(value)).slice(1, -1);
}

export function escapeMarkup(value: unknown): string {
  return asText(value).replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** The escaping that keeps a value text in the file at `path`. */
export function escapeFor(path: string): Escape {
  if (/\.(json[c5]?|webmanifest|code-workspace|babelrc)$/i.test(path)) return escapeJson;
  if (/\.(x?html?|xml|svg|xslt?|plist|[cf]sproj)$/i.test(path)) return escapeMarkup;
  return asText;
}

export type Shell = 'posix' | 'cmd' | 'powershell';

/** The shell that started us, as far as its variables tell. Git Bash sets the first two, and cmd.exe the third. */
export function usersShell({ platform, env }: Pick<NodeJS.Process, 'platform' | 'env'> = process): Shell {
  if (platform !== 'win32' || env.MSYSTEM || env.SHELL) return 'posix';
  return env.PROMPT ? 'cmd' : 'powershell';
}

const QUOTINGS: Record<Shell, { bare: RegExp; quote(arg: string): string }> = {
  posix: { bare: /^[\w@+=:,./-]+$/, quote: (arg) => `'${arg.replaceAll("'", `'\\''`)}'` },
  cmd: {
    bare: /^[\w@+:./\\-]+$/,
    // A doubled quote keeps the rest within quotes, however often a script hands it on. Only outside them can a % be escaped.
    quote: (arg) =>
      arg
        .split('%')
        .map((part) => `"${part.replace(/(\\*)("|$)/g, '$1$1$2$2')}"`)
        .join('^%'),
  },
  // A comma makes a list and a leading @ a splat. Curly quotes count as straight ones.
  powershell: { bare: /^[\w./\\-][\w@+=:./\\-]*$/, quote: (arg) => `'${arg.replace(/['‘’‚‛]/g, '$&$&')}'` },
};

/** A command as a person would type it into their shell. */
export function quoteCommand(args: readonly string[], shell = usersShell()): string {
  const { bare, quote } = QUOTINGS[shell];
  return args.map((arg) => (bare.test(arg) ? arg : quote(arg))).join(' ');
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: a Unicode class would slow every start.
const UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** Makes control characters visible, so that nobody's text can drive the terminal. */
export function printable(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`;
  });
}

/** Older configs colour their messages. */
export function withoutColours(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes start with one.
  return text.replace(/\u001b\[[\d;]*m/g, '');
}
