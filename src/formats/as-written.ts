// A value that plain data cannot hold, such as a date in TOML, on its way from one file into another of its format.

const MARK = '\0as written\0';

export function asWritten(text: string): string {
  return MARK + text;
}

export function writtenIn(value: unknown): string | undefined {
  return typeof value === 'string' && value.startsWith(MARK) ? value.slice(MARK.length) : undefined;
}
