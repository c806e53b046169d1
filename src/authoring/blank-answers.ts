import { readFileSync } from 'node:fs';
import { pathInside } from '../base/disk.js';
import { getDotted } from '../base/objects.js';
import { splitLines } from '../base/text.js';
import type { Answers } from '../config/hook-types.js';
import { allQuestionsOf, type LoadedConfig } from '../config/model.js';
import { withPlainEnds } from '../formats/line-ends.js';
import { textOf } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import { linesOfTemplate } from './template-lines.js';

interface PrintedAnswer {
  name: string;
  line: number;
  /** Whether this is the template's line, with nothing in the answer's place. */
  isBlankIn(output: string): boolean;
}

/** Finds templates that print an answer on a route which does not ask for it, as in `listen()`. */
export class BlankAnswers {
  private readonly printed = new Map<string, PrintedAnswer[]>();
  private readonly names: Set<string>;

  constructor(private readonly config: LoadedConfig) {
    this.names = new Set(allQuestionsOf(config).map(({ name }) => name));
  }

  warnings(files: Map<string, Staged>, answers: Answers): string[] {
    return [...files.values()].flatMap(({ item, template }) =>
      (template?.isRendered ? this.printedIn(template) : []).flatMap(({ name, line, isBlankIn }) =>
        getDotted(answers, name) === undefined && splitLines(withPlainEnds(textOf(item)?.text ?? '')).some(isBlankIn)
          ? `${pathInside(this.config.origin.dir, template?.path ?? '') ?? template?.path}:${line} prints "${name}" on a route that has no answer for it, which leaves a gap. Put a condition around it, or write ${name} ?? ''.`
          : [],
      ),
    );
  }

  private printedIn({ path, delimiters = ['<%', '%>'] }: NonNullable<Staged['template']>): PrintedAnswer[] {
    const found =
      this.printed.get(path) ??
      linesOfTemplate(withPlainEnds(readFileSync(path, 'utf8')), delimiters).flatMap(
        ({ text, tags, pattern, depth }, index) =>
          tags.flatMap((tag, place): PrintedAnswer[] => {
            const name = tag.slice(delimiters[0].length + 1, -delimiters[1].length).trim();
            // In a block, a tag by itself cannot be told from any empty line.
            if (!pattern || !this.names.has(name) || (depth > 0 && text.trim() === tag)) return [];
            return [{ name, line: index + 1, isBlankIn: (output) => pattern.exec(output)?.[place + 1] === '' }];
          }),
      );
    this.printed.set(path, found);
    return found;
  }
}
