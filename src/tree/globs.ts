export type Matcher = (path: string) => boolean;

const MAGIC = /[*?[\]{}()!]/;

export function isGlob(pattern: string): boolean {
  return MAGIC.test(pattern);
}

/** Matches paths, and all below them. A pattern that names one of `known` is literal, whatever brackets it holds. */
export function matcherFor(patterns: boolean | string | string[] | undefined, known: () => string[]): Matcher {
  if (typeof patterns === 'boolean' || patterns === undefined) return () => patterns ?? false;
  const compile = (written: string): Matcher => {
    const pattern = written.replace(/^\.\/|\/$/g, '');
    const literal: Matcher = (path) => path === pattern || path.startsWith(`${pattern}/`);
    if (!isGlob(pattern) || known().some(literal)) return literal;
    return importSync(import('picomatch')).default([pattern, `${pattern}/**`], { dot: true });
  };
  const all = [patterns].flat();
  const wanted = all.filter((pattern) => !pattern.startsWith('!')).map(compile);
  const unwanted = all.filter((pattern) => pattern.startsWith('!')).map((pattern) => compile(pattern.slice(1)));
  return (path) => (wanted.length === 0 || wanted.some((test) => test(path))) && !unwanted.some((test) => test(path));
}

/** Splits off the folders at the start of a pattern that exist as written, or hold no glob characters. */
export function splitGlob(pattern: string, exists: (path: string) => boolean): { base: string; glob: string } {
  const segments = pattern.split('/');
  let literal = 0;
  const isLiteral = (index: number): boolean =>
    !isGlob(segments[index] as string) || exists(segments.slice(0, index + 1).join('/'));
  while (literal < segments.length - 1 && isLiteral(literal)) literal++;
  return { base: segments.slice(0, literal).join('/'), glob: segments.slice(literal).join('/') };
}

export function globMatcher(glob: string | string[], dot = true): Matcher {
  return importSync(import('picomatch')).default(glob, { dot });
}
