import type { JSX } from 'preact';

/** A shorter list is quicker to read than to search. */
export const LONG_LIST = 10;

export function fits(text: string, term: string): boolean {
  return term
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.toLowerCase().includes(word));
}

interface SearchProps {
  label: string;
  term: string;
  /** Such as "3 of 60". */
  amount: string;
  onChange(term: string): void;
}

export function SearchBox({ label, term, amount, onChange }: SearchProps): JSX.Element {
  return (
    <div class="search">
      <input
        type="search"
        aria-label={label}
        placeholder="Search"
        autocomplete="off"
        spellcheck={false}
        value={term}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
      <span aria-live="polite">{amount}</span>
    </div>
  );
}
