import { filled, maybeSyntax, type Placer, slotsIn } from './slots.js';

export function withoutFormula(value: string): string {
  return /^[=+\-@\t\r]/.test(value) && !/^[+-]?\d[\d.,]*$/.test(value) ? `'${value}` : value;
}

export const placeInCsv: Placer = (text, slots, path) => {
  const [header = ''] = text.split('\n', 1);
  const comma = /\.tsv$/i.test(path) ? '\t' : header.includes(';') && !header.includes(',') ? ';' : ',';
  return text.replace(new RegExp(`"(?:""|[^"])*"|[^${comma}\\r\\n]+`, 'g'), (written, offset) => {
    const [first] = slotsIn(written, slots);
    if (!first) return written;
    const isQuoted = /^".*"$/s.test(written);
    const inner = isQuoted ? written.slice(1, -1).replaceAll('""', '"') : written;
    const asIs = filled(inner, slots);
    const isWholeRow =
      !isQuoted &&
      asIs === first.text &&
      /^\n?\r?\n?$/.test((text[offset - 1] ?? '') + (text[offset + written.length] ?? ''));
    // A formula that the template starts is the author's.
    const meant = asIs.startsWith(first.text) && !first.isAuthors ? withoutFormula(asIs) : asIs;
    if (isWholeRow && meant === asIs && asIs.includes(comma) && (first.isAuthors || text.includes(comma)))
      return maybeSyntax(first, 'several fields');
    return isQuoted || meant.includes(comma) || /["\r\n]/.test(meant) ? `"${meant.replaceAll('"', '""')}"` : meant;
  });
};
