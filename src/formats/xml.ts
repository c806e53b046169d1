import { parseXml, XmlError } from '@rgrove/parse-xml';
import { usageError } from '../base/errors.js';

export function checkXml(text: string, name: string): void {
  try {
    parseXml(text, { ignoreUndefinedEntities: true });
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    throw usageError(`${name}:${error.line}: not valid XML: ${error.message.replace(/ \(line [\s\S]*/, '')}.`);
  }
}
