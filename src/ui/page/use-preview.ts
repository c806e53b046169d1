import { useEffect, useRef, useState } from 'preact/hooks';
import type { FormState, PreviewReply } from '../protocol.js';
import { ask, type Problem } from './client.js';

export interface LivePreview {
  reply?: PreviewReply;
  problem?: Problem;
  /** The paths that the last change of the form or the config affected. */
  affected: Set<string>;
  /** The reply is for the form as it is now. */
  isCurrent: boolean;
  refresh(): void;
}

/** Keeps a preview of `state`. One request runs at a time and the newest state always follows, so none can go stale. */
export function usePreview(state: FormState): LivePreview {
  const [revision, setRevision] = useState(0);
  const [shown, setShown] = useState<
    Omit<LivePreview, 'isCurrent' | 'refresh'> & { state?: FormState; revision?: number }
  >({ affected: new Set() });
  const wanted = useRef({ state, revision });
  const isBusy = useRef(false);
  wanted.current = { state, revision };
  const refresh = (): void => setRevision((previous) => previous + 1);

  useEffect(() => {
    const catchUp = async (): Promise<void> => {
      isBusy.current = true;
      for (
        let sent: typeof wanted.current | undefined;
        sent?.state !== wanted.current.state || sent.revision !== wanted.current.revision;
      ) {
        const request = wanted.current;
        sent = request;
        try {
          const reply = await ask<PreviewReply>('preview', request.state);
          setShown((previous) => ({ ...next(previous.reply, reply, previous.affected), ...request }));
        } catch (problem) {
          setShown((previous) => ({ ...previous, ...request, problem: problem as Problem }));
        }
      }
      isBusy.current = false;
    };
    if (!isBusy.current) void catchUp();
  }, [state, revision]);

  useEffect(() => {
    const follow = async (): Promise<never> => {
      for (let version = 0; ; refresh()) ({ version } = await ask<{ version: number }>('changes', { version }));
    };
    // Asking for a preview shows why it ended.
    follow().catch(refresh);
  }, []);

  return { ...shown, isCurrent: shown.state === state && shown.revision === revision, refresh };
}

/** After an error, the last good files and fields stay on the page. */
function next(
  previous: PreviewReply | undefined,
  reply: PreviewReply,
  affected: Set<string>,
): Omit<LivePreview, 'isCurrent' | 'refresh'> {
  if (reply.error) {
    const problem = reply.error.kind === 'cancelled' ? undefined : reply.error;
    return { reply: { ...(previous ?? reply), fields: reply.fields ?? previous?.fields }, problem, affected };
  }
  const versions = new Map(previous?.files.map(({ path, version }) => [path, version]));
  const changed = versions.size > 0 ? reply.files.filter(({ path, version }) => versions.get(path) !== version) : [];
  return { reply, affected: new Set(changed.map(({ path }) => path)) };
}
