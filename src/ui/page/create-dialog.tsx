import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { CreateEvent, FileReply, FormState, PreviewReply } from '../protocol.js';
import { ask, create } from './client.js';
import { Diff } from './code.js';
import { ProblemBox } from './problem.js';

interface DialogProps {
  preview: PreviewReply;
  state: FormState;
  target: string;
  onClose(): void;
}

function Conflict({
  id,
  path,
  overwrites,
  onChange,
}: {
  id: number;
  path: string;
  overwrites: boolean;
  onChange(overwrites: boolean): void;
}): JSX.Element {
  const [diff, setDiff] = useState('');
  return (
    <li>
      <details onToggle={() => ask<FileReply>('file', { id, path }).then((reply) => setDiff(reply.diff ?? ''))}>
        <summary>{path}</summary>
        <Diff text={diff} path={path} />
      </details>
      <select
        aria-label={`What to do with ${path}`}
        value={String(overwrites)}
        onChange={(event) => onChange(event.currentTarget.value === 'true')}
      >
        <option value="false">Keep mine</option>
        <option value="true">Take the config's</option>
      </select>
    </li>
  );
}

function lineOf(event: CreateEvent): string {
  if (event.type === 'output') return event.text;
  return event.type === 'step' || (event.type === 'log' && event.level !== 'debug') ? `${event.message}\n` : '';
}

/** Settles the conflicts, if there are any, then creates the project and shows how it goes. */
export function CreateDialog({ preview, state, target, onClose }: DialogProps): JSX.Element {
  const conflicts = preview.files.filter(({ needsChoice }) => needsChoice).map(({ path }) => path);
  const allTo = (overwrites: boolean): Record<string, boolean> =>
    Object.fromEntries(conflicts.map((path) => [path, overwrites]));
  const [overwrite, setOverwrite] = useState(allTo(false));
  const [events, setEvents] = useState<CreateEvent[]>();
  const dialog = useRef<HTMLDialogElement>(null);
  const note = (event: CreateEvent): void => setEvents((earlier = []) => [...earlier.slice(-500), event]);
  const begin = (): void => {
    setEvents([]);
    create({ state, id: preview.id, overwrite }, note).catch((error) => note({ type: 'failed', error }));
  };
  useEffect(() => {
    dialog.current?.showModal();
    if (conflicts.length === 0) begin();
  }, []);

  const last = events?.at(-1);
  const isRunning = events !== undefined && last?.type !== 'done' && last?.type !== 'failed';
  const log = events?.map(lineOf).join('');
  const outcome = last && 'outcome' in last ? last.outcome : undefined;
  const written = outcome?.files.filter(({ status }) => status !== 'identical' && status !== 'kept') ?? [];
  const unresolved = written.filter(({ status }) => status === 'conflict').map(({ path }) => path);
  const title = !events
    ? 'Some files are already there'
    : isRunning
      ? 'Working…'
      : last?.type === 'done'
        ? unresolved.length > 0
          ? 'Updated, with conflicts'
          : 'Your project is ready'
        : 'That did not work';
  return (
    <dialog
      ref={dialog}
      aria-labelledby="dialog-title"
      onClose={() => (isRunning ? dialog.current?.showModal() : onClose())}
      onCancel={(event) => isRunning && event.preventDefault()}
    >
      <h2 id="dialog-title">{title}</h2>
      <p class="where">{target}</p>
      {!events && (
        <ul class="conflicts">
          {conflicts.map((path) => (
            <Conflict
              key={path}
              id={preview.id}
              path={path}
              overwrites={overwrite[path] ?? false}
              onChange={(value) => setOverwrite({ ...overwrite, [path]: value })}
            />
          ))}
        </ul>
      )}
      {isRunning && <progress aria-label="Working" />}
      {log && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which has to work with the keyboard too.
        <div class="log" role="log" aria-label="Output" tabIndex={0}>
          <pre>{log}</pre>
        </div>
      )}
      {last?.type === 'failed' && <ProblemBox problem={last.error} />}
      {outcome && <p class="outro">{`Files written: ${written.length}. ${outcome.outro ?? ''}`}</p>}
      {outcome?.due && <p class="notice">Still due: {outcome.due.map(({ label }) => label).join(', ')}</p>}
      {unresolved.length > 0 && (
        <ProblemBox
          problem={{ message: 'Run "projectsetup resolve" in the project to settle these:', details: unresolved }}
        />
      )}
      <footer>
        {!events && conflicts.length > 1 && (
          <button type="button" onClick={() => setOverwrite(allTo(true))}>
            Take the config's for all
          </button>
        )}
        <button type="button" disabled={isRunning} onClick={() => dialog.current?.close()}>
          {events ? 'Close' : 'Cancel'}
        </button>
        {!events && (
          <button type="button" class="primary" onClick={begin}>
            Continue
          </button>
        )}
      </footer>
    </dialog>
  );
}
