import type { ForkOutline } from './describe-routes.js';

const label = (text: string): string =>
  `"${text.replace(/[^\p{L}\p{N} .,:?!/()'-]/gu, (character) => `#${character.codePointAt(0)};`)}"`;

/** A flowchart: diamonds are oneOf, hexagons manyOf, and a dotted arrow is optional. */
export function toMermaid(routes: ForkOutline): string {
  const lines = ['flowchart LR', '  start([Start])'];
  let count = 0;
  const draw = ({ kind, message, entries }: ForkOutline, parent: string): void => {
    const hub = kind === 'allOf' ? parent : `n${count++}`;
    if (kind === 'oneOf') lines.push(`  ${parent} --> ${hub}{${label(message ?? 'One of')}}`);
    if (kind === 'manyOf') lines.push(`  ${parent} --> ${hub}{{${label(message ?? 'Any of')}}}`);
    for (const { name, when, routes: below } of entries) {
      const id = `n${count++}`;
      lines.push(
        `  ${hub} ${kind === 'manyOf' ? '-.->' : '-->'}${when ? `|${label(when)}|` : ''} ${id}[${label(name)}]`,
      );
      if (below) draw(below, id);
    }
  };
  draw(routes, 'start');
  return lines.join('\n');
}
