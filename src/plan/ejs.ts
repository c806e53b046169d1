// EJS itself, which is only loaded for unusual templates and to explain errors.

import { Script } from 'node:vm';
import ejs from 'ejs';
import { messageOf } from '../base/errors.js';
import { lineAt } from '../base/text.js';

export { ejs };

/** Undefined when the template just ends too early. */
export function lineOfSyntaxError(text: string, options: Record<string, unknown>): number | undefined {
  const template = new ejs.Template(text, { ...options, compileDebug: true });
  try {
    template.generateSource();
  } catch {
    // A tag that is never closed. The code made so far ends at it.
    return lastLineNoted(template.source);
  }
  try {
    new Script(template.source, { filename: 'template' });
  } catch (error) {
    const generatedLine = Number(/^template:(\d+)/.exec((error as Error).stack ?? '')?.[1]);
    if (messageOf(error).includes('end of input')) return undefined;
    if (generatedLine)
      return lastLineNoted(
        template.source
          .split('\n')
          .slice(0, generatedLine - 1)
          .join('\n'),
      );
  }
  return lineAt(text, text.length);
}

function lastLineNoted(source: string): number {
  return Number([...source.matchAll(/^ {4}; __line = (\d+)$/gm)].at(-1)?.[1] ?? 1);
}
