import { messageOf, usageError } from '../base/errors.js';
import { mayBeData, syntaxProblemIn } from '../formats/check.js';
import { dataFormatOf, parseData } from '../formats/data-file.js';
import { hashOfItem, isOnDisk, textOf } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';

/** The tools that read these take comments and trailing commas. */
const LENIENT_JSON =
  /\.(jsonc|code-workspace|babelrc)$|(^|\/)([jt]sconfig[^/]*|\.eslintrc|\.?devcontainer|deno|turbo|typedoc|tslint|api-extractor)\.json$|(^|\/)\.vscode\//i;

/** A file that is only copied there may well be broken on purpose. */
const FIXTURE = /(^|\/)_*(tests?|fixtures|testdata)_*\//;

/** Finds generated data that does not parse. Cases share most files, so each content is parsed once. */
export class SyntaxCheck {
  private readonly passed = new Set<string>();

  /** Throws for JSON and YAML, and gives warnings for the other formats. */
  run(files: Map<string, Staged>): string[] {
    const warnings: string[] = [];
    for (const [path, { item }] of files) {
      if (item?.kind !== 'file' || !mayBeData(path)) continue;
      const key = `${hashOfItem(item)} ${path}`;
      const text = this.passed.has(key) ? undefined : textOf(item)?.text;
      // A file that is only copied and holds `{{` is some other tool's template, such as Helm's.
      if (text === undefined || (isOnDisk(item.content) && (/(?<!\$)\{\{/.test(text) || FIXTURE.test(path)))) continue;
      const format = dataFormatOf(path);
      if (format === 'yaml') importSync(import('../formats/yaml.js')).parseYamlDocuments(text, path);
      if (format === 'json') checkJson(text, path);
      const problem = format ? undefined : syntaxProblemIn(path, text);
      if (problem) warnings.push(problem);
      else this.passed.add(key);
    }
    return warnings;
  }
}

function checkJson(text: string, path: string): void {
  parseData(text, 'json', path);
  try {
    if (!LENIENT_JSON.test(path)) JSON.parse(text);
  } catch (error) {
    throw usageError(
      `${path}: not valid JSON: ${messageOf(error).split('\n')[0]}. Look for a trailing comma or a comment.`,
    );
  }
}
