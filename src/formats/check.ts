import { messageOf } from '../base/errors.js';
import { parseData } from './data-file.js';
import { formatOf, isXml } from './table.js';

/** Why a JSON, YAML, TOML or XML file does not parse. Undefined for any other file. */
export function syntaxProblemIn(path: string, text: string): string | undefined {
  const format = formatOf(path, text);
  try {
    if (format?.name === 'JSON' && !path.endsWith('.json5')) parseData(text, 'json', path);
    else if (format?.name === 'YAML') importSync(import('./yaml.js')).parseYamlDocuments(text, path);
    else if (format?.name === 'TOML') format.load().parse(text.replaceAll('\r\n', '\n'), path);
    else if (!format && text.trim() !== '' && isXml(path, text)) importSync(import('./xml.js')).checkXml(text, path);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

export function mayBeData(path: string): boolean {
  return formatOf(path, '') !== undefined || isXml(path, '<');
}
