import { format } from 'node:util';
import type { Reporter } from '../secrets/reporter.js';

const STATUSES = ['skip', 'force', 'create', 'invoke', 'conflict', 'identical', 'info'];

/** `generator.log`: a function with status methods, all of which chain. */
export function createLog(reporter: Reporter): unknown {
  let unfinishedLine = '';
  const write = (text: string): unknown => {
    const lines = (unfinishedLine + text).split('\n');
    unfinishedLine = lines.pop() ?? '';
    if (lines.length > 0) reporter.log('info', lines.join('\n'));
    // A `write` that no line end ever follows is still shown.
    queueMicrotask(() => unfinishedLine !== '' && write('\n'));
    return log;
  };
  const labelled =
    (label: string) =>
    (...parts: unknown[]) =>
      write(`${label}${format(...parts)}\n`);
  const log = (message: unknown = '', ...rest: unknown[]): unknown => {
    const [values] = rest;
    const isNamed =
      typeof message === 'string' && typeof values === 'object' && values !== null && !Array.isArray(values);
    const named = (whole: string, name: string): string =>
      name in (values as object) ? String(Reflect.get(values as object, name)) : whole;
    return write(`${isNamed && /%\w/.test(message) ? message.replace(/%(\w+)/g, named) : format(message, ...rest)}\n`);
  };
  return Object.assign(log, {
    ...Object.fromEntries(STATUSES.map((status) => [status, labelled(`${status.padStart(9)} `)])),
    write: (...parts: unknown[]) => write(format(...parts)),
    writeln: labelled(''),
    ok: labelled('✔ '),
    error: labelled('✖ '),
    table,
  });
}

function table(input: unknown[][] | { rows?: unknown[][] }): string {
  const rows = (Array.isArray(input) ? input : (input.rows ?? [])).map((row) => row.map(String));
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widthOf(column)))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
