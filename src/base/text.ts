import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { usageError } from './errors.js';

export interface TextFormat {
  /** `latin1` stands for any single-byte code page: it carries every byte through unchanged. */
  encoding: 'utf8' | 'utf16le' | 'utf16be' | 'latin1';
  bom: boolean;
}

export interface DecodedText extends TextFormat {
  /** Without the byte-order mark. */
  text: string;
}

export const PLAIN_UTF8: TextFormat = { encoding: 'utf8', bom: false };
const SMALL_FILE_BYTES = 64 * 1024;

/** The text of a file, or undefined for a binary one. */
export function decodeText(bytes: Buffer): DecodedText | undefined {
  const mark = bytes.length >= 2 && bytes.length % 2 === 0 ? bytes.readUInt16BE(0) : 0;
  if (mark === 0xfffe || mark === 0xfeff) {
    const littleEndian = mark === 0xfffe ? bytes : Buffer.from(bytes).swap16();
    const text = littleEndian.toString('utf16le', 2);
    return text.includes('\0') ? undefined : { text, encoding: mark === 0xfffe ? 'utf16le' : 'utf16be', bom: true };
  }
  if (bytes.includes(0)) return undefined;
  if (isUtf8(bytes)) {
    const bom = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return { text: bytes.toString('utf8', bom ? 3 : 0), encoding: 'utf8', bom };
  }
  const hasControlBytes = bytes.some((byte) => byte < 9 || (byte > 13 && byte < 27));
  return hasControlBytes ? undefined : { text: bytes.toString('latin1'), encoding: 'latin1', bom: false };
}

/** As `decodeText`. Node reads a file as UTF-8 in one step, so for a small one that is tried first. */
export function readText(path: string, size: number): DecodedText | undefined {
  if (size > SMALL_FILE_BYTES) return decodeText(readFileSync(path));
  const text = readFileSync(path, 'utf8');
  const isPlain = !text.includes('\ufffd') && !text.includes('\0') && !text.startsWith('\ufeff');
  return isPlain ? { text, encoding: 'utf8', bom: false } : decodeText(readFileSync(path));
}

export function encodeText(text: string, { encoding, bom }: TextFormat, name: string): Buffer {
  const marked = bom ? `\ufeff${text}` : text;
  if (encoding === 'utf16be') return Buffer.from(marked, 'utf16le').swap16();
  const misfit = encoding === 'latin1' && /[\u0100-\u{10ffff}]/u.exec(text);
  if (misfit) throw usageError(`${name} is not UTF-8 and cannot hold "${misfit[0]}".`, { hint: 'Save it as UTF-8.' });
  return Buffer.from(marked, encoding);
}

/** The line end that most lines have. */
export function lineEndOf(text: string): '\n' | '\r\n' {
  if (!text.includes('\r\n')) return '\n';
  const crlf = text.split('\r\n').length - 1;
  return crlf * 2 >= text.split('\n').length - 1 ? '\r\n' : '\n';
}

export function withLineEnds(text: string, lineEnd: string): string {
  return text.replace(/\r?\n/g, lineEnd);
}

/** Lines that keep their ends, so that joining them gives the text back. */
export function splitLines(text: string): string[] {
  return text === '' ? [] : text.split(/(?<=\n)/);
}

/** Names what an editor hides in that line, as a sentence to append to a syntax error. */
export function lookalikeNote(text: string, line: number): string {
  const written = text.split('\n')[line - 1] ?? '';
  if (written.includes('\u00a0')) return ' The line holds a no-break space.';
  if (written.startsWith('```')) return ' Take out the Markdown fence.';
  return /[“”]/.test(written) ? ' The line holds curly quotes.' : '';
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}
