import fs from 'node:fs';
import { relative, resolve, sep } from 'node:path';

export const TARGET = 85;

const isCaught = ({ result }) => result === 'killed' || result === 'hung';

function short(code) {
  const line = code.replace(/\s+/g, ' ');
  return line.length > 80 ? `${line.slice(0, 45)} … ${line.slice(-30)}` : line;
}

export function printSurvivors(mutants) {
  let [file, lines] = [];
  for (const { fileName, location, replacement, result } of mutants.filter((each) => !isCaught(each))) {
    if (fileName !== file) {
      [file, lines] = [fileName, fs.readFileSync(fileName, 'utf8').split('\n')];
      console.log(`\n${relative('.', file)}`);
    }
    const { start, end } = location;
    const whole = lines.slice(start.line, end.line + 1).join('\n');
    const original = whole.slice(start.column, whole.length - lines[end.line].length + end.column);
    const note = result === 'survived' ? '' : ` (${result})`;
    console.log(`  ${start.line + 1}: ${short(original)}  =>  ${short(replacement)}${note}`);
  }
}

/** Gives the share of all mutants that were caught, in per cent. */
export function printScores(mutants, paths) {
  const row = (name, some) => {
    const count = (result) => some.filter((each) => each.result === result).length;
    const score = (100 * some.filter(isCaught).length) / some.length;
    const counts = ['killed', 'hung', 'survived', 'not reached'].map(count);
    console.log(`| ${[name, some.length, ...counts, `${score.toFixed(1)}%`].join(' | ')} |`);
    return score;
  };
  console.log(
    `\n| Source | Mutants | Failed a test | Hung or crashed | Survived | Not reached | Caught |\n|${'---|'.repeat(7)}`,
  );
  for (const path of paths)
    row(
      path,
      mutants.filter(({ fileName }) => (fileName + sep).startsWith(resolve(path) + sep)),
    );
  return row('All', mutants);
}
