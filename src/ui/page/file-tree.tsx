import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ShownFile } from '../protocol.js';
import { fits, SearchBox } from './search-box.js';

interface TreeProps {
  files: ShownFile[];
  affected: Set<string>;
  selected: string | undefined;
  onSelect(path: string): void;
}

interface Row {
  /** A folder's ends in `/`. */
  path: string;
  parent: string;
  level: number;
  file?: ShownFile;
}

const BADGES: Record<string, string> = {
  conflict: 'conflict',
  resolved: 'settled',
  updated: 'update',
  merged: 'merge',
  renamed: 'rename',
  kept: 'yours',
  edited: 'edit',
  removed: 'remove',
  identical: 'same',
};

/** The rows that show, folders first. */
function rowsOf(files: ShownFile[], closed: Set<string>, parent = '', level = 1): Row[] {
  const folders = new Map<string, ShownFile[]>();
  const here: Row[] = [];
  for (const file of files) {
    const [name = '', below] = file.path.slice(parent.length).split('/');
    if (below === undefined) here.push({ path: file.path, parent, level, file });
    else folders.get(`${parent}${name}/`)?.push(file) ?? folders.set(`${parent}${name}/`, [file]);
  }
  const inner = [...folders].flatMap(([path, inside]) => [
    { path, parent, level },
    ...(closed.has(path) ? [] : rowsOf(inside, closed, path, level + 1)),
  ]);
  return [...inner, ...here];
}

/** One Tab stop. The arrow keys move within it, and show each file that they come to. */
export function FileTree({ files, affected, selected, onSelect }: TreeProps): JSX.Element {
  const [term, setTerm] = useState('');
  const [closed, setClosed] = useState(new Set<string>());
  const [focused, setFocused] = useState<string>();
  const matches = files.filter(({ path }) => fits(path, term));
  const rows = rowsOf(matches, closed);
  const stop = [focused, selected].map((path) => rows.find((row) => row.path === path)).find(Boolean) ?? rows[0];
  const toggle = (path: string): void =>
    setClosed(new Set(closed.has(path) ? [...closed].filter((each) => each !== path) : [...closed, path]));

  const onKeyDown = (event: KeyboardEvent): void => {
    const items = [...(event.currentTarget as HTMLElement).children] as HTMLElement[];
    const index = items.indexOf(event.target as HTMLElement);
    const row = rows[index];
    if (!row || event.altKey || event.ctrlKey || event.metaKey) return;
    const isOpen = !row.file && !closed.has(row.path);
    const next = {
      ArrowDown: index + 1,
      ArrowUp: index - 1,
      Home: 0,
      End: rows.length - 1,
      ArrowRight: isOpen ? index + 1 : index,
      ArrowLeft: isOpen ? index : rows.findIndex(({ path }) => path === row.parent),
    }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    if (!row.file && event.key === (isOpen ? 'ArrowLeft' : 'ArrowRight')) toggle(row.path);
    items[next]?.focus();
    if (rows[next]?.file) onSelect(rows[next].path);
  };
  const search = (text: string): void => {
    setTerm(text);
    setClosed(new Set());
  };

  return (
    <>
      {(files.length > 1 || term) && (
        <SearchBox
          label="Search the files"
          term={term}
          amount={term && `${matches.length} of ${files.length}`}
          onChange={search}
        />
      )}
      {rows.length > 0 && (
        <div role="tree" aria-label="Files" onKeyDown={onKeyDown}>
          {rows.map(({ path, parent, level, file }) => (
            <button
              key={path}
              type="button"
              role="treeitem"
              class={file ? '' : 'folder'}
              style={{ paddingLeft: `${level * 14 - 6}px` }}
              title={file && path}
              tabIndex={path === stop?.path ? 0 : -1}
              aria-level={level}
              aria-selected={path === selected}
              aria-expanded={file ? undefined : !closed.has(path)}
              onFocus={() => setFocused(path)}
              onClick={() => (file ? onSelect(path) : toggle(path))}
            >
              <span class="name">{path.slice(parent.length).replace(/\/$/, '')}</span>
              {file && BADGES[file.status] && (
                <span class={`badge ${file.status}`}>{file.needsChoice ? 'exists' : BADGES[file.status]}</span>
              )}
              {affected.has(path) && <span class="affected" role="img" aria-label="affected by the last change" />}
            </button>
          ))}
        </div>
      )}
    </>
  );
}
