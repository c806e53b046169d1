import { extname } from 'node:path';
import { SetupError } from '../base/errors.js';
import { lineEndOf, splitLines, withLineEnds } from '../base/text.js';
import { withPlainEnds } from '../formats/line-ends.js';
import { repeatedKeys } from '../formats/syntax.js';
import { formatOf } from '../formats/table.js';
import type { Hunk, Side } from '../merge/hunks.js';
import { OUR_MARKER } from '../merge/markers.js';
import type { Settler } from '../operations/resolve.js';
import type { Clash } from '../record/merge-records.js';
import type { Change } from '../tree/changes.js';
import { diffOf } from '../tree/diff.js';
import type { Colour } from './output.js';
import type { Session } from './session.js';
import { diffColour } from './summary.js';

const CONTEXT_LINES = 3;
const LATER = { name: 'Decide later', value: 'later' };

/** Asks a person, hunk by hunk. */
export class TerminalSettler implements Settler {
  constructor(private readonly session: Session) {}

  async hunks(path: string, pieces: (string | Hunk)[], isSecret: boolean): Promise<string> {
    const terminal = await this.session.terminal();
    const total = (pieces.length - 1) / 2;
    for (;;) {
      const parts: string[] = [];
      for (const [index, piece] of pieces.entries()) {
        if (typeof piece === 'string') parts.push(piece);
        else {
          this.session.output.tell(
            ['bold', `\n${path}:${piece.line}`],
            ['dim', `  hunk ${(index + 1) / 2} of ${total}`],
          );
          if (isSecret) this.session.output.tell('This file holds a secret, so its lines are not shown.');
          else this.show(pieces[index - 1] as string, piece, pieces[index + 1] as string);
          parts.push(await this.settle(path, piece, isSecret));
        }
      }
      const text = parts.join('');
      const problem = problemIn(text, path);
      // What was never valid, such as a template, is no fault of this choice.
      if (
        !problem ||
        text.includes(OUR_MARKER) ||
        problemIn(pieces.map((each) => (typeof each === 'string' ? each : each.ours)).join(''), path)
      )
        return text;
      this.session.output.tell(['red', problem]);
      if (!(await terminal.confirm(`Go through ${path} again?`, true))) return text;
    }
  }

  async whole(change: Change): Promise<Side | undefined> {
    const terminal = await this.session.terminal();
    const options = [
      { name: 'Mine', value: 'ours' },
      { name: "The config's", value: 'theirs' },
      { name: 'Show the diff', value: 'diff' },
      LATER,
    ];
    for (;;) {
      const answer = await terminal.pick(`${change.path} could not be merged. Keep which?`, options);
      if (answer !== 'diff') return answer === 'later' ? undefined : (answer as Side);
      this.session.output.content(diffOf(change), diffColour, 'stderr');
    }
  }

  async clash({ what, ours, theirs }: Clash): Promise<Side> {
    const options = [
      { name: JSON.stringify(ours), value: 'ours' },
      { name: JSON.stringify(theirs), value: 'theirs' },
    ];
    return (await (
      await this.session.terminal()
    ).pick(`The two branches differ on ${what}. Keep which?`, options)) as Side;
  }

  private show(above: string, { ours, theirs }: Hunk, below: string): void {
    const print = (label: string, colour: Colour, lines: string[]): void => {
      for (const line of lines)
        this.session.output.tell([colour, `${label.padStart(7)} │ ${line.replace(/\r?\n$/, '')}`]);
    };
    print('', 'dim', splitLines(above).slice(-CONTEXT_LINES));
    print('mine', 'cyan', splitLines(ours || '(nothing)'));
    print('config', 'green', splitLines(theirs || '(nothing)'));
    print('', 'dim', splitLines(below).slice(0, CONTEXT_LINES));
  }

  private async settle(path: string, hunk: Hunk, isSecret: boolean): Promise<string> {
    const terminal = await this.session.terminal();
    const { ours, theirs, text } = hunk;
    const options = [
      { name: 'Mine', value: 'ours' },
      { name: "The config's", value: 'theirs' },
      { name: 'Both, mine first', value: 'both' },
      // The editor would get it in a temporary file.
      ...(isSecret ? [] : [{ name: 'Edit', value: 'edit' }]),
      LATER,
    ];
    for (let draft = text; ; ) {
      const answer = (await terminal.pick('Keep which?', options)) as Side | 'both' | 'edit' | 'later';
      if (answer !== 'edit') return { ours, theirs, both: ours + theirs, later: text }[answer];
      draft = await terminal.edit('Your version of this hunk', draft, extname(path));
      if (!/^(<{7} project|>{7} config)\r?$/m.test(draft))
        return withLineEnds(draft.replace(/(?<=[^\n])$/, '\n'), lineEndOf(text));
      this.session.output.tell(['red', 'The markers are still there. Leave only the lines that you want.']);
    }
  }
}

function problemIn(text: string, path: string): string | undefined {
  try {
    const tree = formatOf(path, text)?.load().parse(withPlainEnds(text), path);
    if (path.endsWith('package.json')) JSON.parse(text);
    return tree && repeatedKeys(tree.value) > 0 ? `${path} now holds a key twice.` : undefined;
  } catch (error) {
    return error instanceof SetupError ? error.message : `${path} is not valid JSON.`;
  }
}
