import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { highlight, type Token } from './highlight.js';

interface Row {
  tokens: Token[];
  /** The line numbers, which are drawn by the styles so that copying leaves them out. */
  numbers: (number | undefined)[];
  kind?: 'added' | 'taken' | 'note';
}

function Rows({ rows, label, isDiff }: { rows: Row[]; label: string; isDiff?: boolean }): JSX.Element {
  const digits = String(
    rows.reduce((most, { numbers }) => Math.max(most, ...numbers.map((each) => each ?? 0)), 99),
  ).length;
  const show = ({ text, kind }: Token): ComponentChildren => (kind ? <span class={kind}>{text}</span> : text);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which has to work with the keyboard too.
    <section class={isDiff ? 'code diff' : 'code'} aria-label={label} tabIndex={0}>
      <pre>
        {rows.map(({ tokens, numbers, kind = '' }, index) => (
          <span
            key={index}
            class={`line ${kind}`}
            data-number={numbers.map((each) => `${each ?? ''}`.padStart(digits)).join(' ')}
          >
            {tokens.map(show)}
            {'\n'}
          </span>
        ))}
      </pre>
    </section>
  );
}

export function Code({
  text,
  path,
  label,
  firstLine = 1,
}: {
  text: string;
  path: string;
  label: string;
  firstLine?: number;
}): JSX.Element {
  const lines = useMemo(() => highlight(text, path), [text, path]);
  return <Rows rows={lines.map((tokens, index) => ({ tokens, numbers: [firstLine + index] }))} label={label} />;
}

export function Diff({ text, path }: { text: string; path: string }): JSX.Element {
  const rows = useMemo(
    () =>
      text
        .replace(/\n$/, '')
        .split(/\n(?=@@ )/)
        .flatMap((hunk) => rowsOfHunk(hunk, path)),
    [text, path],
  );
  return <Rows rows={rows} label={`Changes in ${path}`} isDiff />;
}

/** Each side is highlighted by itself, as the two together are no valid code. */
function rowsOfHunk(hunk: string, path: string): Row[] {
  const noteOf = (text: string): Row => ({
    tokens: [{ text, kind: '' }],
    numbers: [undefined, undefined],
    kind: 'note',
  });
  const [header = '', ...lines] = hunk.split('\n');
  const starts = /^@@ -(\d+)\S* \+(\d+)/.exec(header)?.slice(1).map(Number);
  if (!starts) return [header, ...lines].filter((line) => !/^(---|\+\+\+) /.test(line)).map(noteOf);
  const sides = ['-', '+'].map((sign, side) => {
    const own = lines.filter((line) => line[0] === sign || line[0] === ' ');
    return {
      sign,
      tokens: highlight(own.map((line) => `${line.slice(1)}\n`).join(''), path),
      start: starts[side] ?? 0,
      used: 0,
    };
  });
  const rows = lines.map((line): Row => {
    const sign = line[0] ?? '';
    if (!'+- '.includes(sign)) return noteOf(line);
    const taken = sides.map((side) =>
      sign === ' ' || sign === side.sign
        ? { tokens: side.tokens[side.used], number: side.start + side.used++ }
        : undefined,
    );
    return {
      tokens: [{ text: sign, kind: '' }, ...((taken[1] ?? taken[0])?.tokens ?? [])],
      numbers: taken.map((each) => each?.number),
      kind: ({ '+': 'added', '-': 'taken' } as const)[sign as '+'],
    };
  });
  return [noteOf(header), ...rows];
}
