import type { ErrorData } from '../base/error-data.js';
import { escapeMarkup, printable } from '../base/escaping.js';

export interface JUnitCase {
  name: string;
  command: string;
  milliseconds: number;
  error?: ErrorData;
}

export function toJUnit(cases: JUnitCase[]): string {
  const text = (value: string): string => escapeMarkup(printable(value));
  const lines = cases.map(({ name, command, milliseconds, error }) => {
    const opening = `  <testcase classname="projectsetup" name="${text(name)}" time="${(milliseconds / 1000).toFixed(3)}"`;
    if (!error) return `${opening}/>`;
    return `${opening}><failure message="${text(error.message)}">${text([...error.details, command].join('\n'))}</failure></testcase>`;
  });
  const failures = cases.filter(({ error }) => error).length;
  const suite = `<testsuite name="projectsetup" tests="${cases.length}" failures="${failures}">`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<testsuites>',
    suite,
    ...lines,
    '</testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}
