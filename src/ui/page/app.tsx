import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { FormState, PreviewReply, StartReply } from '../protocol.js';
import { ask, download, type Problem } from './client.js';
import { CreateDialog } from './create-dialog.js';
import { FileTree } from './file-tree.js';
import { FileView } from './file-view.js';
import { Form } from './form.js';
import { ProblemBox } from './problem.js';
import { UpdateNews } from './update-news.js';
import { usePreview } from './use-preview.js';

export function App({ start }: { start: StartReply }): JSX.Element {
  const [state, setState] = useState<FormState>(
    () => JSON.parse(sessionStorage.getItem(location.pathname) ?? 'null') ?? start.state,
  );
  const [wantedPath, select] = useState<string>();
  const [wantsCreate, setWantsCreate] = useState(false);
  const [creating, setCreating] = useState<PreviewReply>();
  const [feedback, setFeedback] = useState<{ text?: string; problem?: Problem }>({});
  const picker = useRef<HTMLInputElement>(null);
  const { reply, problem, affected, isCurrent, refresh } = usePreview(state);

  const files = reply?.files ?? [];
  const commands = reply?.commands.filter(({ status }) => status !== 'skipped') ?? [];
  const selected = [wantedPath, reply?.conflicts?.[0]?.path, 'package.json', 'README.md', files[0]?.path]
    .map((path) => files.find((file) => file.path === path))
    .find(Boolean);
  const refused = reply?.fields?.filter(({ error }) => error).length ?? 0;
  const isValid = reply !== undefined && !problem && refused === 0;
  // A reload keeps the form, but for passwords.
  useEffect(() => {
    const plain = reply?.fields
      ?.filter(({ part, control }) => part === 'answers' && control !== 'password')
      .map(({ name }) => name);
    if (!plain || !isCurrent || state === start.state) return;
    const answers = Object.fromEntries(
      Object.entries(state.answers).filter(([name]) => plain.some((each) => `${each}.`.startsWith(`${name}.`))),
    );
    sessionStorage.setItem(location.pathname, JSON.stringify({ ...state, answers }));
  }, [reply]);
  // A click while the preview is catching up counts once it has.
  useEffect(() => {
    if (!wantsCreate || !isCurrent) return;
    setWantsCreate(false);
    if (isValid) setCreating(reply);
  }, [wantsCreate, isCurrent]);
  const act = (work: () => Promise<unknown>, text: string) => (): void => {
    work().then(
      () => setFeedback({ text }),
      (failure) => setFeedback({ problem: failure }),
    );
  };
  const change = (next: FormState | ((latest: FormState) => FormState)): void => {
    setFeedback({});
    setState(next);
  };
  const load = async (): Promise<void> => {
    const input = picker.current as HTMLInputElement;
    const [file] = input.files ?? [];
    if (!file) return;
    const request = { name: file.name, bytes: [...new Uint8Array(await file.arrayBuffer())] };
    input.value = '';
    change(await ask<FormState>('load', request));
  };

  return (
    <>
      <header class="top">
        <div class="title">
          <h1>{start.folder}</h1>
          <p title={start.source}>from {start.source}</p>
        </div>
        <p class="feedback" role="status">
          {feedback.text}
        </p>
        {refused > 0 && (
          <button
            type="button"
            class="attention"
            onClick={() =>
              document.querySelector('.refusal')?.parentElement?.querySelector<HTMLElement>('input, textarea')?.focus()
            }
          >
            {refused} to fix
          </button>
        )}
        <div class="actions">
          <input ref={picker} type="file" accept=".json,.yaml,.yml" hidden onChange={act(load, 'Answers loaded')} />
          <button type="button" onClick={() => picker.current?.click()}>
            Load answers
          </button>
          <button
            type="button"
            disabled={!isValid}
            onClick={act(() => download('save', state, 'answers.json'), 'Saved, without secrets')}
          >
            Save answers
          </button>
          <button
            type="button"
            disabled={!isValid || !isCurrent}
            onClick={act(() => navigator.clipboard.writeText(reply?.commandLine ?? ''), 'Command copied')}
          >
            Copy command
          </button>
          <button
            type="button"
            disabled={!isValid}
            onClick={act(() => download('zip', state, `${start.folder}.zip`), 'Downloaded; commands were not run')}
          >
            Download zip
          </button>
          <button
            type="button"
            class="primary"
            title={start.target}
            disabled={!isValid}
            onClick={() => setWantsCreate(true)}
          >
            {reply?.isUpdate ? 'Update' : 'Create'}
          </button>
        </div>
      </header>
      <main aria-busy={!isCurrent}>
        <section class="questions">
          {reply?.intro && <p class="intro">{reply.intro}</p>}
          {reply?.isUpdate && <UpdateNews preview={reply} state={state} onSelect={select} />}
          {start.holdsFiles && reply && !reply.isUpdate && (
            <p class="notice">The project goes into {start.target}, which is not empty.</p>
          )}
          {reply?.due && <p class="notice">Due: {reply.due.map(({ label }) => label).join(', ')}</p>}
          {reply?.fields?.length === 0 && !problem && <p class="intro">This config asks nothing.</p>}
          <Form fields={reply?.fields ?? []} state={state} onChange={change} />
        </section>
        <section class="preview" aria-label="Preview">
          {(feedback.problem ?? problem) && <ProblemBox problem={(feedback.problem ?? problem) as Problem} />}
          {reply?.warnings.map((warning) => (
            <p key={warning} class="notice">
              {warning}
            </p>
          ))}
          {problem && files.length > 0 && <p class="intro">These files are from the last preview that worked.</p>}
          <div class={problem ? 'panes outdated' : 'panes'}>
            <nav class="tree" aria-label="Files">
              <h2>
                {files.length} {files.length === 1 ? 'file' : 'files'}
                {affected.size > 0 && (
                  <span class="legend">
                    <span class="affected" /> just changed
                  </span>
                )}
              </h2>
              <FileTree files={files} affected={affected} selected={selected?.path} onSelect={select} />
            </nav>
            {reply && selected ? (
              <FileView preview={reply} file={selected} state={state} onChange={change} />
            ) : (
              <p class="viewer empty">{reply ? 'No files yet.' : 'Loading…'}</p>
            )}
          </div>
          {commands.length > 0 && (
            <section class="commands" aria-label="Commands">
              <h2>Then runs</h2>
              {commands.map(({ args, cwd }, index) => (
                <code key={index}>
                  {args.map((arg) => (/^[\w@+=:,./-]+$/.test(arg) ? arg : `'${arg}'`)).join(' ')}
                  {cwd === '.' ? '' : ` (in ${cwd})`}
                </code>
              ))}
            </section>
          )}
        </section>
      </main>
      {creating && (
        <CreateDialog
          preview={creating}
          state={state}
          target={start.target}
          onClose={() => {
            setCreating(undefined);
            refresh();
          }}
        />
      )}
    </>
  );
}
