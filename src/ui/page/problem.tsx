import type { JSX } from 'preact';
import type { Problem } from './client.js';

export function ProblemBox({ problem: { message, details = [], hint } }: { problem: Problem }): JSX.Element {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which has to work with the keyboard too.
    <div class="problem" role="alert" tabIndex={0}>
      <strong>{message}</strong>
      {details.length > 0 && <pre>{details.join('\n')}</pre>}
      {hint && <p>{hint}</p>}
    </div>
  );
}
