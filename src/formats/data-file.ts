import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { codeOf, messageOf, usageError } from '../base/errors.js';
import { checkTextSize, MAX_TEXT_BYTES } from '../base/limits.js';
import { decodeText, lineAt } from '../base/text.js';

export type DataFormat = 'json' | 'yaml';
export type DataPath = (string | number)[];

/** Decides, for a number or boolean at `path`, to keep the text as written instead: `3.10`, `007`. */
export type KeepSpelling = (path: DataPath, value: number | boolean, spelling: string) => boolean;

export function dataFormatOf(path: string): DataFormat | undefined {
  if (/\.ya?ml$/i.test(path)) return 'yaml';
  return /\.(jsonc?|webmanifest|code-workspace|babelrc)$/i.test(path) ? 'json' : undefined;
}

/** For a file whose name does not tell. */
export function guessFormat(text: string): DataFormat {
  return /^\s*([{[]|\/[/*])/.test(text) ? 'json' : 'yaml';
}

export function readDataText(path: string, name: string): string {
  let bytes: Buffer;
  try {
    const stats = statSync(path);
    checkTextSize(stats.size, name);
    bytes = stats.isFile() || stats.isDirectory() ? readFileSync(path) : readPipe(path, name);
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    const reason = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw usageError(`Cannot read ${name}: ${reason}.`);
  }
  return decodeData(bytes, name);
}

/** It does not tell its size beforehand. */
function readPipe(path: string, name: string): Buffer {
  const [descriptor, bytes] = [openSync(path, 'r'), Buffer.allocUnsafe(MAX_TEXT_BYTES + 1)];
  let size = 0;
  try {
    for (let more = 1; more > 0 && size < bytes.length; size += more)
      more = readSync(descriptor, bytes, size, bytes.length - size, null);
  } finally {
    closeSync(descriptor);
  }
  checkTextSize(size, name);
  return bytes.subarray(0, size);
}

/** Values get used, so a code page is not guessed at. */
export function decodeData(bytes: Buffer, name: string): string {
  const decoded = decodeText(bytes);
  const hint = 'Save it as UTF-8.';
  if (!decoded) throw usageError(`${name} is binary, or UTF-16 without a byte-order mark.`, { hint });
  if (decoded.encoding !== 'latin1') return decoded.text.replace(/\r\n?/g, '\n');
  const line = lineAt(decoded.text, decoded.text.search(/[\u0080-\u00ff]/));
  throw usageError(`${name}:${line}: this text is not UTF-8.`, { hint });
}

/** Parses JSON (with comments and trailing commas) or YAML. An empty file gives undefined. */
export function parseData(text: string, format: DataFormat, name: string, keepSpelling?: KeepSpelling): unknown {
  if (format === 'json' && !keepSpelling) {
    try {
      return JSON.parse(text);
    } catch {
      // The slower parser takes comments, and says where a mistake is.
    }
  }
  try {
    if (format === 'json') return importSync(import('./json.js')).parseJson(text, name, keepSpelling);
    return importSync(import('./yaml.js')).parseYaml(text, name, keepSpelling);
  } catch (error) {
    const marker = text.search(/^<{7} /m);
    if (marker !== -1) {
      throw usageError(`${name}:${lineAt(text, marker)}: it holds git conflict markers.`, {
        hint: 'Resolve the conflict in that file, then try again.',
      });
    }
    throw error instanceof RangeError ? usageError(`${name} is nested too deeply.`) : error;
  }
}
