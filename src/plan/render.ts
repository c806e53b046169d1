import { errorAt, messageOf, SetupError, usageError } from '../base/errors.js';
import { escapeRegExp } from '../base/escaping.js';
import { lineAt } from '../base/text.js';
import { explainUnknownName } from '../config/expressions.js';
import { compileByShape } from './shapes.js';

export interface EjsOptions extends Record<string, unknown> {
  openDelimiter?: string;
  delimiter?: string;
  closeDelimiter?: string;
}

export type Render = (data: object) => string;

export function tagsOf({ openDelimiter = '<', delimiter = '%', closeDelimiter = '>' }: EjsOptions): [string, string] {
  return [openDelimiter + delimiter, delimiter + closeDelimiter];
}

/** EJS builds both tags around one shared character. */
export function delimiterOptions([open, close]: [string, string] = ['<%', '%>']): EjsOptions {
  if (open.length < 2 || close.length < 2 || open.at(-1) !== close[0]) {
    throw usageError(`The delimiters "${open}" and "${close}" do not fit together.`, {
      hint: 'The first must end with the character that the second starts with, as in ["[%", "%]"].',
    });
  }
  return { openDelimiter: open.slice(0, -1), delimiter: close[0], closeDelimiter: close.slice(1) };
}

/** EJS drops a closing tag that nothing opened, as in `<td width=50%>`. This makes it text. */
export function keepStrayClosings(text: string, options: EjsOptions): string {
  const [open, close] = tagsOf(options);
  if (occurrences(text, close) === occurrences(text, open)) return text;
  const [opening, closing, mark] = [open, close, close[0] as string].map(escapeRegExp);
  const tokens = new RegExp(`${opening}(?!${mark})[^]*?${closing}|${opening}${mark}|${mark}?${closing}`, 'g');
  return text.replace(tokens, (token) => (token === close ? close[0] + close : token));
}

function occurrences(text: string, part: string): number {
  let amount = 0;
  for (let at = text.indexOf(part); at !== -1; at = text.indexOf(part, at + part.length)) amount++;
  return amount;
}

/** Included templates must not render twice as well, or the work would double at each level. */
let isLocating = false;

/** Compiles a template whose errors give `name` and the line. `forEjs` prepares one that has to go to EJS itself. */
export function compileTemplate(
  text: string,
  name: string,
  options: EjsOptions,
  forEjs: typeof keepStrayClosings = () => text,
): Render {
  // Tracking lines slows every render, so it is only done to explain a failure.
  const compile = (compileDebug: boolean): Render =>
    importSync(import('./ejs.js')).ejs.compile(forEjs(text, options), {
      ...options,
      compileDebug,
      unsafePrototypeLocals: true,
    });
  let render: Render;
  try {
    render = compileByShape(text, options) ?? compile(false);
  } catch (error) {
    const problem = messageOf(error).replace(/( in .*)? while compiling ejs[\s\S]*/, '');
    const line = importSync(import('./ejs.js')).lineOfSyntaxError(forEjs(text, options), options);
    if (line !== undefined) throw usageError(`${name}:${line}: ${problem}`);
    throw usageError(
      `${name}:${lineAt(text, text.trimEnd().length)}: it ends inside a block. Is a "${tagsOf(options).join(' } ')}" missing?`,
    );
  }
  return (data) => {
    try {
      return render(data);
    } catch (error) {
      if (isLocating) throw error;
      const explained = explainUnknownName(error, data);
      let line = '1';
      isLocating = true;
      try {
        compile(true)(data);
      } catch (tracked) {
        line = /^.*:(\d+)\n/.exec(messageOf(tracked))?.[1] ?? line;
      } finally {
        isLocating = false;
      }
      throw errorAt(`${name}:${line}`, explained, explained instanceof SetupError ? undefined : 'usage');
    }
  };
}
