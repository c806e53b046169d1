import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { FileReply, FormState, PreviewReply, ShownFile } from '../protocol.js';
import { ask } from './client.js';
import { Code, Diff } from './code.js';
import { Sides } from './sides.js';

const WIDTHS = { Phone: 375, Tablet: 768, Desktop: 1280 };

function Tabs<Name extends string>({
  label,
  names,
  active,
  onSelect,
}: {
  label: string;
  names: Name[];
  active: Name;
  onSelect(name: Name): void;
}): JSX.Element {
  return (
    <fieldset class="tabs" aria-label={label}>
      {names.map((name) => (
        <button key={name} type="button" aria-pressed={name === active} onClick={() => onSelect(name)}>
          {name}
        </button>
      ))}
    </fieldset>
  );
}

/** A generated page at a device's width, scaled down to fit. */
function Page({ url, width }: { url: string; width: number }): JSX.Element {
  const [holder, setHolder] = useState<HTMLElement | null>(null);
  const [room, setRoom] = useState(width);
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => setRoom(entry?.contentRect.width ?? width));
    if (holder) observer.observe(holder);
    return () => observer.disconnect();
  }, [holder]);
  const scale = Math.min(1, room / width);
  const style = {
    width: `${width}px`,
    height: `${100 / scale}%`,
    transform: `scale(${scale})`,
    marginLeft: `${Math.max(0, room - width) / 2}px`,
  };
  return (
    <div class="stage" ref={setHolder}>
      <iframe key={url} title="The generated page" sandbox="" src={url} style={style} />
    </div>
  );
}

interface ViewProps {
  preview: PreviewReply;
  file: ShownFile;
  state: FormState;
  onChange(change: (state: FormState) => FormState): void;
}

export function FileView({ preview, file, state, onChange }: ViewProps): JSX.Element {
  const { path } = file;
  const conflict = preview.conflicts?.find((each) => each.path === path);
  const [loaded, setLoaded] = useState<FileReply & { path?: string }>({});
  const [wantedView, setView] = useState('');
  const [device, setDevice] = useState<keyof typeof WIDTHS>('Tablet');
  useEffect(() => {
    let isWanted = true;
    const show = (reply: FileReply): unknown => isWanted && setLoaded({ ...reply, path });
    ask<FileReply>('file', { id: preview.id, path }).then(show, (problem) => show({ note: problem.message }));
    return () => {
      isWanted = false;
    };
  }, [preview.id, path]);

  const { text, note, diff } = loaded.path === path ? loaded : ({} as FileReply);
  const url = preview.filesUrl + path.split('/').map(encodeURIComponent).join('/');
  const offers = {
    Conflicts: conflict !== undefined,
    Changes: diff !== undefined,
    Image: /\.(png|jpe?g|gif|webp|avif|ico|svg)$/i.test(path),
    Text: text !== undefined,
    Page: /\.html?$/i.test(path),
  };
  const views = Object.entries(offers).flatMap(([name, isOffered]) => (isOffered && loaded.path === path ? name : []));
  const view = views.includes(wantedView) ? wantedView : views[0];
  return (
    <section class="viewer" aria-label="Selected file">
      <header>
        <h2>{path}</h2>
        {view === 'Page' && (
          <Tabs
            label="Width"
            names={Object.keys(WIDTHS)}
            active={device}
            onSelect={(name) => setDevice(name as typeof device)}
          />
        )}
        {view && views.length > 1 && <Tabs label="View" names={views} active={view} onSelect={setView} />}
      </header>
      {file.reason && view !== 'Conflicts' && <p class="notice">{file.reason}</p>}
      {view === 'Conflicts' && conflict && <Sides conflict={conflict} state={state} onChange={onChange} />}
      {view === 'Changes' && <Diff text={diff ?? ''} path={path} />}
      {view === 'Image' && (
        <div class="stage image">
          <img src={url} alt={path} />
        </div>
      )}
      {view === 'Page' && <Page url={url} width={WIDTHS[device]} />}
      {view === 'Text' && <Code text={text ?? ''} path={path} label={`Content of ${path}`} />}
      {view === undefined && <p class="empty">{note}</p>}
    </section>
  );
}
