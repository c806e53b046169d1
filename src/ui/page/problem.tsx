import type { JSX } from 'preact';
import type { Problem } from './client.js';

export function ProblemBox({ problem: { message, details = [], hint } }: { problem: Problem }): JSX.Element {
  return (
    <div class="problem" role="alert">
      <strong>{message}</strong>
      {details.length > 0 && <pre>{details.join('\n')}</pre>}
      {hint && <p>{hint}</p>}
    </div>
  );
}
