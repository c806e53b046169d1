// The text of `projectsetup --help`, which has to fit one screen.

import type { CommandSpec } from './command-spec.js';

const HEADINGS = { using: 'Using a config', writing: 'Writing a config' };
const COLUMN = 38;

export function overviewOf(commands: CommandSpec[], columns: number): string {
  const groups = Object.entries(HEADINGS).map(([group, heading]) => {
    const cells = commands.flatMap((each) => (each.group === group ? `${each.name.padEnd(11)}${each.brief}` : []));
    const height = columns >= 2 * COLUMN + 2 ? Math.ceil(cells.length / 2) : cells.length;
    const rows = cells.slice(0, height).map((cell, row) => `  ${cell.padEnd(COLUMN)}${cells[height + row] ?? ''}`);
    return `${heading}:\n${rows.map((row) => row.trimEnd()).join('\n')}`;
  });
  return `Usage: projectsetup <config-git-url> [folder], or projectsetup <command>

${groups.join('\n\n')}

Examples:
  projectsetup gh:acme/project-config my-app --branch next
  projectsetup --dir ./config my-app --select kind/api --set name=shop --yes
Every command has a --help with its options, and nearly all take --json.
Exit codes: 0 done, 1 failed, 2 wrong usage, config or answers, 3 conflicts,
4 check found changes, 130 cancelled.
`;
}
