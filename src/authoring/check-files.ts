import { messageOf, usageError } from '../base/errors.js';
import { dataFormatOf, parseData } from '../formats/data-file.js';
import { hashOfItem, isOnDisk, textOf } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';

/** The tools that read these take comments and trailing commas. */
const LENIENT_JSON =
  /\.(jsonc|code-workspace|babelrc)$|(^|\/)([jt]sconfig[^/]*|\.eslintrc|\.?devcontainer|deno|turbo|typedoc|tslint|api-extractor)\.json$|(^|\/)\.vscode\//i;

/** Finds generated JSON and YAML that does not parse. Cases share most files, so each content is parsed once. */
export class SyntaxCheck {
  private readonly passed = new Set<string>();

  run(files: Map<string, Staged>): void {
    for (const [path, { item }] of files) {
      const format = dataFormatOf(path);
      if (!format || item?.kind !== 'file') continue;
      const key = `${hashOfItem(item)} ${path}`;
      const text = this.passed.has(key) ? undefined : textOf(item)?.text;
      // A file that is only copied and holds `{{` is some other tool's template, such as Helm's.
      if (text === undefined || (isOnDisk(item.content) && /(?<!\$)\{\{/.test(text))) continue;
      if (format === 'yaml') importSync(import('../formats/yaml.js')).parseYamlDocuments(text, path);
      else checkJson(text, path);
      this.passed.add(key);
    }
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
