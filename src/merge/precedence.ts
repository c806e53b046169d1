// In some files the last rule that matches wins, so a rule can undo one far above it.

import { own } from '../base/objects.js';
import type { Format } from '../formats/table.js';
import { globMatcher, isGlob, type Matcher } from '../tree/globs.js';
import { fileNameOf } from '../tree/item.js';
import type { Texts } from './keys.js';

interface Rule {
  line: string;
  patterns: string[];
  /** What it gives the files that match. */
  sets: Map<string, string>;
}

type Reader = (lines: string[]) => Rule[];

const wordsOf = (line: string): string[] => line.split(' ');
const lineRules =
  (setsOf: (line: string) => [string, string][]): Reader =>
  (lines) =>
    lines
      .filter((line) => /^[^[^]/.test(line))
      .map((line) => ({ line, patterns: wordsOf(line.replace(/^!/, '')).slice(0, 1), sets: new Map(setsOf(line)) }));

const IGNORE = lineRules((line) => [['', String(line.startsWith('!'))]]);
const READERS: Record<string, Reader> = {
  CODEOWNERS: lineRules((line) => [['', wordsOf(line).slice(1).join()]]),
  '.gitattributes': lineRules((line) =>
    wordsOf(line)
      .slice(1)
      .flatMap((word) => (word === 'binary' ? ['-text', '-diff', '-merge'] : word))
      .map((word) => [word.replace(/^[-!]|=.*/g, ''), word]),
  ),
  '.editorconfig'(lines) {
    let section = '';
    return lines.flatMap((line) => {
      section = /^\[(.*)\]$/.exec(line)?.[1] ?? section;
      const [, key, value = ''] = /^(\w+) ?= ?(.*)/.exec(line) ?? [];
      const [, start = '', choices = section, end = ''] = /^(.*)\{(.*)\}(.*)$/.exec(section) ?? [];
      const patterns = choices.split(',').map((choice) => start + choice + end);
      return key && section
        ? { line: `${section} ${key}=${value}`, patterns, sets: new Map([[key.toLowerCase(), value]]) }
        : [];
    });
  },
};

/** Errs on the side of yes: only a fixed start or end that differs keeps two patterns apart. */
function mayOverlap(a: string, b: string): boolean {
  const isAnchored = (pattern: string): boolean => /\/./.test(pattern) && !pattern.startsWith('**');
  const differ = (pattern: RegExp, fits: 'startsWith' | 'endsWith'): boolean => {
    const [x = '', y = ''] = [a, b].map((each) => each.replace(/^\//, '').replace(pattern, ''));
    return !x[fits](y) && !y[fits](x);
  };
  if (isAnchored(a) && isAnchored(b) && differ(/[*?[].*/, 'startsWith')) return false;
  const namesFiles = (pattern: string): boolean => /[^/.]\.\w+$|^\w*file$/.test(pattern);
  return !(namesFiles(a) && namesFiles(b) && differ(/.*[*?\]/]/, 'endsWith'));
}

/** For ignore files, whose many patterns would nearly all overlap by that measure. */
export function coverage(): (a: string, b: string) => boolean {
  const known = new Map<string, { name: string; covers: Matcher }>();
  const compile = (written: string): { name: string; covers: Matcher } => {
    const name = written.replace(/^\/|\/$/g, '');
    const covers: Matcher = isGlob(name)
      ? globMatcher([`**/${name}`, `**/${name}/**`])
      : (other) => `/${other}/`.includes(`/${name}/`);
    known.set(written, { name, covers });
    return { name, covers };
  };
  return (a, b) => {
    const [one, other] = [known.get(a) ?? compile(a), known.get(b) ?? compile(b)];
    // `important.*` and `*.log` both match important.log.
    const meet = (start: string, end: string): boolean => /^[^*/]+\.\*$/.test(start) && /^\*\.[^*]+$/.test(end);
    return one.covers(other.name) || other.covers(one.name) || meet(one.name, other.name) || meet(other.name, one.name);
  };
}

/** Whether in `merged` a rule of the config's could overrule one of the user's, or two that one side wrote have changed places. */
export function overrulesUser(
  { base = '', ours, theirs }: Texts,
  merged: string,
  path: string,
  format: Format | undefined,
): boolean {
  const read = format?.name === 'ignore' ? IGNORE : own(READERS, fileNameOf(path));
  if (!read) return false;
  const rulesIn = (text: string): Rule[] =>
    read(
      text
        .split('\n')
        .map((line) => line.trim().replace(/\s+/g, ' '))
        .filter((line) => /^[^#;]/.test(line)),
    );
  const places = [base, ours, theirs].map((text) => new Map(rulesIn(text).map(({ line }, index) => [line, index])));
  const overlap = read === IGNORE ? coverage() : mayOverlap;
  const opposes = (rule: Rule, earlier: Rule): boolean =>
    [...rule.sets].some(([key, value]) => (earlier.sets.get(key) ?? value) !== value) &&
    rule.patterns.some((one) => earlier.patterns.some((other) => overlap(one, other)));

  const all = rulesIn(merged);
  const last = new Map(all.map((rule) => [rule.line, rule]));
  const rules = all
    .filter((rule) => last.get(rule.line) === rule)
    .map((rule) => {
      const [was, mine, other] = places.map((each) => each.get(rule.line) ?? Number.NaN) as [number, number, number];
      return { ...rule, was, mine, other };
    });
  const exceptions = rules.flatMap(({ line }, index) => (line.startsWith('!') ? index : []));
  return rules.some((rule, index) => {
    const isConfigs = Number.isNaN(rule.was) && Number.isNaN(rule.mine);
    const rivals =
      read === IGNORE && !rule.line.startsWith('!')
        ? exceptions.flatMap((at) => (at < index && rules[at]) || [])
        : rules.slice(0, index);
    return rivals.some((earlier) => {
      const isSwapped = (earlier.mine > rule.mine || earlier.other > rule.other) && !(earlier.was > rule.was);
      const isUsers = Number.isNaN(earlier.was) && Number.isNaN(earlier.other);
      return (isSwapped || (isConfigs && isUsers)) && opposes(rule, earlier);
    });
  });
}
