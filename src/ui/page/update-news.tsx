import type { JSX } from 'preact';
import type { FormState, PreviewReply } from '../protocol.js';
import { sidesIn } from './sides.js';

interface NewsProps {
  preview: PreviewReply;
  state: FormState;
  onSelect(path: string): void;
}

/** What an update would bring: the config's commits, and the conflicts that wait for a side. */
export function UpdateNews({ preview: { commits = [], conflicts = [] }, state, onSelect }: NewsProps): JSX.Element {
  return (
    <section class="news" aria-label="This update">
      <p>This folder already follows the config. Update merges these choices with your edits.</p>
      {commits.length > 0 && (
        <>
          <h2>{commits.length === 1 ? '1 new commit' : `${commits.length} new commits`} in the config</h2>
          {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which has to work with the keyboard too. */}
          <ul class="commits" tabIndex={0} aria-label="Commits">
            {commits.map(({ commit, subject }) => (
              <li key={commit}>
                <code>{commit.slice(0, 7)}</code> {subject}
              </li>
            ))}
          </ul>
        </>
      )}
      {conflicts.length > 0 && (
        <>
          <h2>Conflicts</h2>
          <ul>
            {conflicts.map((conflict) => {
              const open = sidesIn(conflict, state).filter((side) => !side).length;
              return (
                <li key={conflict.path}>
                  <button type="button" onClick={() => onSelect(conflict.path)}>
                    <span class="name">{conflict.path}</span>
                    <span class={open > 0 ? 'badge conflict' : 'badge'}>
                      {open > 0 ? `${open} to settle` : 'settled'}
                    </span>
                  </button>
                </li>
              );
            })}
          </ul>
        </>
      )}
    </section>
  );
}
