import type { JSX } from 'preact';
import type { ShownFile } from '../protocol.js';

interface TreeProps {
  files: ShownFile[];
  affected: Set<string>;
  selected: string | undefined;
  onSelect(path: string): void;
  /** The folder that this level shows, ending in `/`. */
  prefix?: string;
}

const BADGES: Record<string, string> = {
  conflict: 'conflict',
  updated: 'update',
  merged: 'merge',
  renamed: 'rename',
  kept: 'yours',
  edited: 'edit',
  removed: 'remove',
  identical: 'same',
};

export function FileTree({ prefix = '', ...props }: TreeProps): JSX.Element {
  const { files, affected, selected, onSelect } = props;
  const folders = new Map<string, ShownFile[]>();
  const here: ShownFile[] = [];
  for (const file of files) {
    const [name = '', below] = file.path.slice(prefix.length).split('/');
    if (below === undefined) here.push(file);
    else folders.get(name)?.push(file) ?? folders.set(name, [file]);
  }
  return (
    <ul>
      {[...folders].map(([name, inside]) => (
        <li key={`${name}/`}>
          <details open>
            <summary>{name}</summary>
            <FileTree {...props} files={inside} prefix={`${prefix}${name}/`} />
          </details>
        </li>
      ))}
      {here.map(({ path, status, needsChoice }) => (
        <li key={path}>
          <button type="button" title={path} aria-current={path === selected} onClick={() => onSelect(path)}>
            <span class="name">{path.slice(prefix.length)}</span>
            {BADGES[status] && <span class={`badge ${status}`}>{needsChoice ? 'exists' : BADGES[status]}</span>}
            {affected.has(path) && <span class="affected" role="img" aria-label="affected by the last change" />}
          </button>
        </li>
      ))}
    </ul>
  );
}
