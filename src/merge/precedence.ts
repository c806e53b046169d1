// In CODEOWNERS and ignore files the last rule that matches wins, so a rule can undo one far above it.
import type { Format } from '../formats/table.js';
import { globMatcher } from '../tree/globs.js';
import type { Texts } from './keys.js';

const CODEOWNERS = /(^|\/)CODEOWNERS$/;

function rulesIn(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim().replace(/\s+/g, ' '))
    .filter((line) => /^[^#[^]/.test(line));
}

/** Errs on the side of yes: only a fixed start or end that differs keeps two patterns apart. */
function mayOverlap(one: string, other: string): boolean {
  const [a = '', b = ''] = [one, other].map((rule) => rule.replace(/^!| .*/g, ''));
  const isAnchored = (pattern: string): boolean => /\/./.test(pattern) && !pattern.startsWith('**');
  const differ = (pattern: RegExp, fits: 'startsWith' | 'endsWith'): boolean => {
    const [x = '', y = ''] = [a, b].map((each) => each.replace(/^\//, '').replace(pattern, ''));
    return !x[fits](y) && !y[fits](x);
  };
  if (isAnchored(a) && isAnchored(b) && differ(/[*?[].*/, 'startsWith')) return false;
  const namesFiles = (pattern: string): boolean => /[^/.]\.\w+$/.test(pattern);
  return !(namesFiles(a) && namesFiles(b) && differ(/.*[*?\]/]/, 'endsWith'));
}

/** Whether a rule that the config brings could, in `merged`, overrule one that the user wrote. */
export function overrulesUser(
  { base = '', ours, theirs }: Texts,
  merged: string,
  path: string,
  format: Format | undefined,
): boolean {
  const isOwners = CODEOWNERS.test(path);
  if (!isOwners && format?.name !== 'ignore') return false;
  const [was, mine, other] = [base, ours, theirs].map((text) => new Set(rulesIn(text)));
  const written: string[] = [];
  const opposes = (rule: string, earlier: string): boolean => {
    if (isOwners) return mayOverlap(rule, earlier);
    if (rule.startsWith('!') === earlier.startsWith('!')) return false;
    const [a = '', b = ''] = [rule, earlier].map((each) => each.replace(/^!?\/?|\/$/g, ''));
    const covers = (pattern: string, name: string): boolean =>
      pattern !== '' && globMatcher([`**/${pattern}`, `**/${pattern}/**`])(name);
    return covers(a, b) || covers(b, a);
  };
  const negations: string[] = [];
  for (const rule of rulesIn(merged).filter((each) => !was?.has(each))) {
    const rivals = isOwners || rule.startsWith('!') ? written : negations;
    if (!mine?.has(rule) && rivals.some((earlier) => opposes(rule, earlier))) return true;
    if (!other?.has(rule)) written.push(rule);
    if (!other?.has(rule) && rule.startsWith('!')) negations.push(rule);
  }
  return false;
}
